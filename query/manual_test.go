package query_test

import (
	"os"
	"regexp"
	"strings"
	"testing"
)

// TestManual loads the documents that the manual lists, and runs each of its examples, which
// are a query and a comment with its rows.
func TestManual(t *testing.T) {
	raw, err := os.ReadFile("../docs/queries.md")
	if err != nil {
		t.Fatal(err)
	}
	manual := strings.ReplaceAll(string(raw), "\r\n", "\n")
	source := &memory{partSize: 2}
	for _, found := range regexp.MustCompile(`(?m)^((\w+)/\d+) +(\{.*\})$`).FindAllStringSubmatch(manual, -1) {
		source.put(strings.ToUpper(found[2][:1])+found[2][1:], found[1], found[3])
	}
	indexed := withUnkeyedIndex(t, source, "Orders/Manual", regexp.MustCompile("run on the index `(.*?)`").FindStringSubmatch(manual)[1])
	checkAnswers(t, source, examplesIn(t, manual, "csharp"))
	checkAnswers(t, source, examplesIn(t, manual, "rql"))
	checkLuceneAnswers(t, indexed, examplesIn(t, manual, "lucene"))
}

func examplesIn(t *testing.T, manual, language string) (examples []example) {
	for _, block := range regexp.MustCompile("(?s)```"+language+"\n(.*?)\n```").FindAllStringSubmatch(manual, -1) {
		for text := range strings.SplitSeq(block[1], "\n\n") {
			query, rows, _ := strings.Cut(text, "\n// ")
			examples = append(examples, example{query, strings.ReplaceAll(rows, "\n// ", " ")})
		}
	}
	if len(examples) == 0 {
		t.Fatalf("the manual has no examples in %s", language)
	}
	return examples
}
