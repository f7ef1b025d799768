package include_test

import (
	"slices"
	"strings"
	"testing"

	"corvid/api"
	"corvid/internal/include"
)

func TestIDs(t *testing.T) {
	const document = `{"Company":"c/1","Number":7,"Blank":"","Lines":[{"Product":"p/1"},{"Product":["p/2","p/3"]},null],"Sellers":{"s/1":{"Boss":"e/1"}}}`
	for path, want := range map[string]string{
		"Company": "c/1", "company": "", "Blank": "", "Number": "", "Lines": "", "Company.Name": "", "": "",
		"Lines.Product": "p/1 p/2 p/3", "Lines[].Product": "p/1 p/2 p/3", "Lines,Product": "p/1 p/2 p/3",
		"Number(orders/)": "orders/7", "Company(old/)": "old/c/1 c/1", "Number[{0}/details]": "7/details",
		"Sellers.$Keys": "s/1", "Sellers.$Values.Boss": "e/1",
	} {
		if got := strings.Join(slices.Collect(include.Parse(path).IDs(api.Document{Body: []byte(document)})), " "); got != want {
			t.Errorf("%q leads to %q, want %q", path, got, want)
		}
	}
}
