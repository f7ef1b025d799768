package script_test

import (
	"strings"
	"testing"

	"corvid/api"
	"corvid/internal/script"
)

func TestOnlyBracketsOfCodeCountAsNesting(t *testing.T) {
	nest := func(open, shut string, depth int) string {
		return strings.Repeat(open, depth) + "1" + strings.Repeat(shut, depth)
	}
	many := strings.Repeat("[", 2*api.MaxQueryDepth)
	for source, refused := range map[string]bool{
		nest("(", ")", api.MaxQueryDepth):                                  false,
		nest("[", "]", api.MaxQueryDepth):                                  false,
		nest("{a:", "}", api.MaxQueryDepth):                                false,
		"'" + many + "' + /" + many + "]/ + {'" + many + "': 1}":           false,
		"`" + many + "${1}" + many + "` /*" + many + "*/ //" + many + "\n": false,
		nest("(", ")", api.MaxQueryDepth+1):                                true,
		nest("f(')', /*)*/ `)${1})`, ", ")", api.MaxQueryDepth+1):          true,
		nest("[", "]", 100_000):                                            true,
	} {
		_, err := script.CompilePatch(script.Snippet{Source: "this.A = " + source}, nil, "", "")
		if (err != nil) != refused || refused && !strings.Contains(err.Error(), "limit of 200") {
			t.Errorf("%.40s: %v", source, err)
		}
	}
}
