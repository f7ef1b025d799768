package patch

import (
	"errors"
	"testing"

	"corvid/api"
)

func TestNullInAMigrationFileIsNotGiven(t *testing.T) {
	req, err := parseFile(`{"Query": "from Orders", "Id": null, "Script": "this.A = 1", "Commands": null, "Delete": null, "Parameters": null}`)
	if err != nil || req.Script != "this.A = 1" || req.Commands != "" {
		t.Errorf("got %+v, %v", req, err)
	}
}

func FuzzMigrationFile(f *testing.F) {
	f.Add("// query: from Orders\nthis.Total = this.Lines?.[0].Price ?? `${1}`; for (const l of this.Lines) { l.N++ }")
	f.Add(`/* why */ {Query: "from Orders", Commands: [{Type: "Inc", Name: "N", Value: 1}], Parameters: {n: 1}}`)
	f.Add(`{Id: "a/1", Delete: true}`)
	f.Add("declare function f(x) { return /}/.test(x) }\nfrom Orders as o load o.Company as c update { o.Name = f(c.Name) }")
	f.Fuzz(func(t *testing.T, text string) {
		if _, err := parseFile(text); err != nil && !errors.Is(err, api.ErrInvalid) {
			t.Errorf("an error of no known kind: %v", err)
		}
	})
}
