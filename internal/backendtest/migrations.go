package backendtest

import (
	"context"
	"strings"

	"corvid/api"
)

// migrate gives each file's name and state.
func (f *fixture) migrate(req api.MigrateRequest) (string, error) {
	report, err := f.db.Migrate(f.Context(), req)
	var lines []string
	for _, m := range report {
		lines = append(lines, m.Name+" "+string(m.State))
	}
	return strings.Join(lines, ", "), err
}

func (f *fixture) migrates(files []api.MigrationFile, want string) {
	f.Helper()
	got, err := f.migrate(api.MigrateRequest{Files: files})
	f.ok(err)
	f.equal(got, want)
}

var migrationScenarios = []scenario{
	{"migrations run once, in name order", func(f *fixture) {
		f.put("a/1", `{"N":1}`)
		files := []api.MigrationFile{
			{Name: "2.json", Text: "// One more.\n" + `{Query: "A", Commands: [{Type: "Inc", Name: "N", Value: 1.0}]}`},
			{Name: "1.rql", Text: "from A\nupdate { this.N *= 10 }"},
			{Name: "3.js", Text: "// query: None\nthis.N = 0"},
		}
		planned, err := f.migrate(api.MigrateRequest{Files: files, DryRun: true})
		f.ok(err)
		f.equal([]string{planned, f.body("a/1")}, []string{"1.rql pending, 2.json pending, 3.js pending", `{"N":1}`})
		f.migrates(files, "1.rql applied, 2.json applied, 3.js applied")
		files[1].Text = "from A\r\nupdate { this.N *= 10 }\r\n"
		f.migrates(files, "1.rql applied before, 2.json applied before, 3.js applied before")
		f.equal(f.body("a/1"), `{"N":11.0}`)

		f.undo(0)
		f.undo(0)
		f.migrates(files, "1.rql applied before, 2.json applied, 3.js applied")
		f.equal(f.body("a/1"), `{"N":11.0}`)
	}},
	{"a changed or faulty file stops all of them", func(f *fixture) {
		f.put("a/1", `{"N":1}`)
		first := api.MigrationFile{Name: "1.rql", Text: "from A update { this.N++ }"}
		f.migrates([]api.MigrationFile{first}, "1.rql applied")
		for want, last := range map[string]api.MigrationFile{
			"1.rql: it has changed": {Name: "1.rql", Text: "from A update { this.N-- }"},
			"2.js: script line 2":   {Name: "2.js", Text: "// query: A\nthis.N = ;"},
			`"Qeury"`:               {Name: "2.json", Text: `{"Qeury": "A"}`},
			"seems to go on":        {Name: "2.js", Text: "// query: from A\n// where N = 7\nthis.N = 0"},
			"needs a script":        {Name: "2.rql", Text: "from A"},
		} {
			_, err := f.migrate(api.MigrateRequest{Files: []api.MigrationFile{{Name: "0.rql", Text: "from A update { this.N += 5 }"}, last}})
			f.fails(api.ErrInvalid, err)
			f.equal([]any{strings.Contains(err.Error(), want), f.body("a/1")}, []any{true, `{"N":2}`})
		}
	}},
	{"a renamed migration is not applied again", func(f *fixture) {
		f.put("a/1", `{"N":1}`)
		files := []api.MigrationFile{{Name: "1.rql", Text: "from A update { this.N++ }"}, {Name: "2.rql", Text: "from A update { this.N++ }"}}
		f.migrates(files[:1], "1.rql applied")
		f.fails(api.ErrInvalid, errorOf(f.migrate(api.MigrateRequest{Files: files[1:]})))
		f.migrates(files, "1.rql applied before, 2.rql applied")
	}},
	{"two runs at once apply a migration once", func(f *fixture) {
		f.needsLockstep()
		f.put("a/1", `{"N":1}`)
		files := []api.MigrationFile{{Name: "1.rql", Text: "from A update { this.N++ }"}, {Name: "2.rql", Text: "from A update { this.N *= 10 }"}}
		overtake := func(api.Progress) { f.migrates(files, "1.rql applied before, 2.rql applied") }
		f.fails(api.ErrConcurrency, errorOf(f.migrate(api.MigrateRequest{Files: files, Progress: overtake})))
		f.equal(f.body("a/1"), `{"N":20}`)
	}},
	{"a migration that is half undone does not pass for applied", func(f *fixture) {
		f.needsLockstep()
		f.importOrders()
		files := []api.MigrationFile{{Name: "1.rql", Text: "from Orders update { this.N++ }"}}
		f.migrates(files, "1.rql applied")
		ctx, cancel := context.WithCancel(f.Context())
		defer cancel()
		f.fails(context.Canceled, errorOf(f.db.Undo(ctx, api.UndoRequest{Progress: func(api.Progress) { cancel() }})))
		f.fails(api.ErrInvalid, errorOf(f.migrate(api.MigrateRequest{Files: files})))
		f.undo(0)
		f.migrates(files, "1.rql applied")
		f.equal(f.rows("Orders.Sum(o => o.N)"), []string{"50015000"})
	}},
	{"a failed migration goes on where it stopped", func(f *fixture) {
		f.put("a/1", `{"N":1}`)
		f.put("a/2", `{"N":"x"}`)
		files := []api.MigrationFile{{Name: "1.rql", Text: "from A update { this.N *= 2 }"}, {Name: "2.rql", Text: "from A update { this.N++ }"}}
		got, err := f.migrate(api.MigrateRequest{Files: files})
		f.fails(api.ErrInvalid, err)
		f.equal(got, "1.rql failed")
		f.put("a/2", `{"N":5}`)
		f.migrates(files, "1.rql applied, 2.rql applied")
		f.equal([]string{f.body("a/1"), f.body("a/2")}, []string{`{"N":3}`, `{"N":11}`})
	}},
}
