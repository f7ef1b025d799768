package backendtest

import (
	"encoding/json"
	"errors"
	"fmt"
	"strings"
	"time"

	"corvid/api"
)

func (f *fixture) define(definition api.IndexDefinition) {
	f.Helper()
	f.ok(f.db.PutIndex(f.Context(), definition))
	f.ok(f.db.WaitForIndex(f.Context(), definition.Name))
}

// ask waits for the index, and joins the rows with spaces, a whole document as its id.
func (f *fixture) ask(req api.QueryRequest) (string, api.QueryResult) {
	f.Helper()
	var rows []string
	req.Wait, req.Explain = time.Minute, true
	result, err := f.db.Query(f.Context(), req, func(row api.Row) error {
		if row.Whole {
			row.JSON = []byte(row.ID)
		}
		rows = append(rows, string(row.JSON))
		return nil
	})
	f.ok(err)
	f.equal(result.Warnings, []api.Warning(nil))
	return strings.Join(rows, " "), result
}

func (f *fixture) answers(text, want string) api.QueryResult {
	f.Helper()
	got, result := f.ask(api.QueryRequest{Text: text})
	f.equal(got, want)
	return result
}

func tally(side, wins, losses string) string {
	return fmt.Sprintf(`from match in docs.Matches from player in match.%s select new {
		Player = player, Wins = match.Result == %q ? 1 : 0, Losses = match.Result == %q ? 1 : 0, Draws = match.Result == "Draw" ? 1 : 0 }`, side, wins, losses)
}

var indexScenarios = []scenario{
	{"a tournament's table follows its matches", func(f *fixture) {
		for _, name := range []string{"Ana", "Bo", "Cy"} {
			f.put("players/"+name, `{Name:"`+name+`"}`)
		}
		f.put("matches/1", `{HomePlayers:["players/Ana","players/Bo"],AwayPlayers:["players/Cy"],Result:"HomeWon"}`)
		f.put("matches/2", `{HomePlayers:["players/Cy"],AwayPlayers:["players/Ana"],Result:"Draw"}`)
		f.define(api.IndexDefinition{
			Name: "Standings", Maps: []string{tally("HomePlayers", "HomeWon", "AwayWon"), tally("AwayPlayers", "AwayWon", "HomeWon")},
			Reduce: `from r in results group r by r.Player into g
				select new { Player = g.Key, Wins = g.Sum(x => x.Wins), Losses = g.Sum(x => x.Losses), Draws = g.Sum(x => x.Draws) }`,
		})
		f.answers(`Index("Standings").OrderByDescending(s => s.Wins).ThenBy(s => s.Player).Select(s => s.Player)`, `"players/Ana" "players/Bo" "players/Cy"`)
		if !f.has(api.FeatureTransformers) {
			return
		}
		f.ok(f.db.PutTransformer(f.Context(), api.Transformer{Name: "Table", Source: `from r in results let player = LoadDocument(r.Player)
			select player.Name + Parameter("Mark") + r.Wins + r.Draws + r.Losses`}))
		table := api.QueryRequest{
			Text: "from index Standings order by Wins desc, Player", Transformer: "table", Parameters: map[string]json.RawMessage{"Mark": []byte(`":"`)},
		}
		got, _ := f.ask(table)
		f.equal(got, `"Ana:110" "Bo:100" "Cy:011"`)

		f.put("matches/1", `{HomePlayers:["players/Ana"],AwayPlayers:["players/Cy"],Result:"AwayWon"}`)
		got, _ = f.ask(table)
		f.equal(got, `"Cy:110" "Ana:011"`)
	}},
	{"a named index says when it is stale, and a query over the collection never is", func(f *fixture) {
		f.put("a/1", `{N:1}`)
		f.define(api.IndexDefinition{Name: "ByN", Maps: []string{"docs.A.Select(a => new { a.N })"}})
		f.ok(f.db.ControlIndex(f.Context(), "byn", api.PauseIndex))
		f.put("a/2", `{N:1}`)
		named := api.QueryRequest{Text: "from index ByN where N = 1"}
		result, err := f.db.Query(f.Context(), named, func(api.Row) error { return nil })
		f.ok(err)
		f.equal([]any{result.Rows, result.Stale, f.stats().Indexes[0].Lag}, []any{1, true, 1})
		named.Wait = time.Minute
		f.fails(api.ErrStale, errorOf(f.db.Query(f.Context(), named, func(api.Row) error { return nil })))

		adHoc := f.answers("A.Where(a => a.N == 1)", "a/1 a/2")
		if f.equal(adHoc.Stale, false); f.has(api.FeatureFullLINQ) {
			f.equal([]string{adHoc.Index, adHoc.Plan.RQL}, []string{"ByN", "from A where N = 1"})
		} else {
			f.equal(adHoc.Plan.RQL, "from A where N = $p0 // $p0 = 1.0")
		}
	}},
	{"a definition that does not compile is refused with its place", func(f *fixture) {
		err := f.db.PutIndex(f.Context(), api.IndexDefinition{Name: "X", Maps: []string{"from a in docs.A select new { a.N }", "from b in docs.B\nselect new { N = b.N.Trimm() }"}})
		fault, _ := errors.AsType[*api.DefinitionError](err)
		place, _ := errors.AsType[*api.SyntaxError](err)
		f.equal([]int{fault.Map, place.Position.Line, place.Position.Column}, []int{1, 2, 22})
		f.fails(api.ErrNotFound, errorOf(f.db.Index(f.Context(), "X")))
	}},
	{"a document that fails a map is skipped and listed", func(f *fixture) {
		f.put("a/1", `{N:"1"}`)
		f.put("a/2", `{N:"two"}`)
		f.define(api.IndexDefinition{Name: "Parsed", Maps: []string{"from a in docs.A select new { N = int.Parse(a.N) }"}})
		f.answers(`Index("Parsed")`, "a/1")
		listed, err := f.db.IndexErrors(f.Context(), "Parsed")
		f.ok(err)
		f.equal([]any{len(listed), listed[0].ID}, []any{1, "a/2"})
	}},
	{"a repeated query earns an auto index", func(f *fixture) {
		f.put("a/1", `{To:{City:"Lyon"}}`)
		for f.answers(`A.Where(a => a.To.City == "lyon")`, "a/1").Index == "" {
			f.ok(f.db.WaitForIndex(f.Context(), ""))
		}
		f.equal(f.stats().Indexes[0].Name, "Auto/A/ByTo.City")
	}},
	{"a drafted index answers its query", func(f *fixture) {
		f.put("a/1", `{To:{City:"Lyon"},Price:1.5,Note:"red fox"}`)
		f.put("a/2", `{To:{City:"Lyon"},Price:2,Note:"blue jay"}`)
		for text, answer := range map[string][2]string{
			`from A where search(Note, 'fox') order by To.City`:          {`Index("A/ByNoteAndToCity").Search(x => x.Note, "jay")`, "a/2"},
			`A.GroupBy(a => a.To.City).Select(g => g.Sum(a => a.Price))`: {`Index("A/ByToCity")`, `{"To_City":"Lyon","Count":2,"Price":3.5}`},
		} {
			draft, err := f.db.SuggestIndex(f.Context(), api.QueryRequest{Text: text})
			f.ok(err)
			f.define(draft)
			f.answers(answer[0], answer[1])
		}
	}},
	{"a transformer applies to loads", needing(api.FeatureTransformers, func(f *fixture) {
		ctx := f.Context()
		f.put("a/1", `{N:2}`)
		f.fails(api.ErrInvalid, f.db.PutTransformer(ctx, api.Transformer{Name: "Scaled", Source: "from r in rows select r"}))
		f.ok(f.db.PutTransformer(ctx, api.Transformer{Name: "Scaled", Source: `results.Select(r => new { N = r.N * ParameterOrDefault("By", 10) })`}))
		var got []string
		load := api.TransformRequest{Transformer: "scaled", IDs: []string{"none", "A/1"}}
		collect := func(row api.Row) error { got = append(got, row.ID+string(row.JSON)); return nil }
		f.ok(f.db.Transform(ctx, load, collect))
		f.equal(got, []string{`a/1{"N":20}`})
		f.ok(f.db.DeleteTransformer(ctx, "SCALED"))
		f.fails(api.ErrNotFound, f.db.Transform(ctx, load, collect))
	})},
}
