package client_test

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"

	"corvid/api"
	"corvid/client"
	"corvid/internal/patchcode/edit"
	"corvid/internal/server"
	"corvid/internal/server/servertest"
)

func onRavenDBsRoutes(t *testing.T, documents int) api.Database {
	db, err := attach(t, client.Options{URLs: []string{servertest.Start(t, server.Options{RavenOnly: true})}}).Database(t.Context(), api.DefaultDatabase)
	if err == nil && documents > 0 {
		_, err = db.Import(t.Context(), strings.NewReader(strings.Repeat(`{"N":1}`+"\n", documents)), api.ImportRequest{Collection: "A"})
	}
	if err != nil {
		t.Fatal(err)
	}
	return db
}

func TestCommandsAsAScriptDoWhatTheyDoEmbedded(t *testing.T) {
	const body = `{"A":1,"F":0.1,"S":"x","L":[1,{"K":1},1],"O":{"K":1},"M":[{"K":1},{"K":2}],"Z":null}`
	db := onRavenDBsRoutes(t, 0)
	for commands := range strings.Lines(`[{Type:"Set",Name:"A",Value:null},{Type:"Default",Name:"Z",Value:1},{Type:"Unset",Name:"S"},{Type:"Unset",Name:"No"}]
		[{Type:"Inc",Name:"A",Value:-3},{Type:"Inc",Name:"F",Value:0.2},{Type:"Inc",Name:"Z",Value:2},{Type:"Inc",Name:"toString",Value:2}]
		[{Type:"Add",Name:"L",Value:[2]},{Type:"Add",Name:"New",Value:1},{Type:"Insert",Name:"L",Position:0,Value:{}}]
		[{Type:"Remove",Name:"L",Value:1},{Type:"Remove",Name:"M",Value:{K:2}},{Type:"Remove",Name:"M",Position:0}]
		[{Type:"Rename",Name:"F",Value:"G"},{Type:"Rename",Name:"S",Value:"A"},{Type:"Copy",Name:"O",Value:"P"},{Type:"Modify",Name:"P",Nested:[{Type:"Inc",Name:"K",Value:1}]}]
		{Type:"Modify",Name:"M",AllPositions:true,Nested:[{Type:"Set",Name:"V",Value:[]},{Type:"Add",Name:"V",Value:1}]}
		{Type:"Modify",Name:"M",Position:1,Nested:[{Type:"Set",Name:"K",Value:3,PrevVal:2}]}
		{Type:"Set",Name:"No",Value:1,PrevVal:undefined}
		{Type:"Set",Name:"A",Value:1,PrevVal:undefined}
		{Type:"Inc",Name:"S",Value:1}
		{Type:"Insert",Name:"L",Position:3,Value:1}
		{Type:"Set",Name:"O.K",Value:1}
		{Type:"Modify",Name:"M",Nested:[{Type:"Unset",Name:"K"}]}
		[{op:"add",path:"/L/-",value:5},{op:"add",path:"/L/0",value:4},{op:"replace",path:"/L/1",value:{}},{op:"remove",path:"/O/K"},{op:"add",path:"/a~1b",value:1}]
		[{op:"move",from:"/M/0",path:"/O/First"},{op:"copy",from:"/O",path:"/L/3"},{op:"test",path:"/L/1",value:{K:1}}]
		{op:"replace",path:"",value:{Only:1}}
		{op:"replace",path:"/No",value:1}
		{op:"remove",path:"/L/01"}
		{op:"move",from:"/O",path:"/O/K"}
		{op:"test",path:"/A",value:2}`) {
		parsed, err := edit.Parse(commands)
		if err != nil {
			t.Fatal(err)
		}
		want, refusal := parsed.Apply([]byte(body))
		if refusal != nil {
			want = []byte(body)
		}
		_, putErr := db.Put(t.Context(), api.Put{ID: "a/1", JSON: []byte(body)})
		_, err = db.Patch(t.Context(), api.PatchRequest{ID: "a/1", Commands: commands})
		got, _ := db.Get(t.Context(), "a/1")
		if putErr != nil || string(got.Body) != string(want) || !strings.HasSuffix(fmt.Sprint(err), fmt.Sprint(refusal)) {
			t.Errorf("%s gave %s, %v\nwant %s, %v", commands, got.Body, err, want, refusal)
		}
	}
}

func TestPreviewOnRavenDBSaysWhatItDidNotTry(t *testing.T) {
	result, err := onRavenDBsRoutes(t, 60).Patch(t.Context(), api.PatchRequest{Query: api.QueryRequest{Text: "A"}, Script: "this.N = 1", DryRun: true})
	if got := fmt.Sprint(result.Matched, result.Unchanged, result.Changed, result.Untried, len(result.Warnings)); err != nil || got != "60 50 10 10 1" {
		t.Fatal(got, err)
	}
}

func TestCancellingAPatchOnRavenDBKillsItsOperation(t *testing.T) {
	db := onRavenDBsRoutes(t, 3000)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	result, err := db.Patch(ctx, api.PatchRequest{Query: api.QueryRequest{Text: "A"}, Delete: true, PerSecond: 100, Progress: func(api.Progress) { cancel() }})
	stats, _ := db.Stats(t.Context())
	if !errors.Is(err, context.Canceled) || stats.Documents == 0 || result.Changed != 3000-stats.Documents {
		t.Fatalf("%v: %d were deleted, and %d are left", err, result.Changed, stats.Documents)
	}
}

func TestSkippingFailuresOnRavenDBKeepsNoHalfOfAPatch(t *testing.T) {
	db := onRavenDBsRoutes(t, 2)
	_, err := db.Put(t.Context(), api.Put{ID: "a/bad", JSON: []byte(`{"N":"x"}`), Collection: "A"})
	req := api.PatchRequest{Query: api.QueryRequest{Text: "A"}, Commands: `[{Type:"Set",Name:"Seen",Value:1},{Type:"Inc",Name:"N",Value:1}]`, SkipFailures: true}
	result, patchErr := db.Patch(t.Context(), req)
	bad, _ := db.Get(t.Context(), "a/bad")
	if err = errors.Join(err, patchErr); err != nil || result.Changed != 2 || result.Failures[0].ID != "a/bad" || string(bad.Body) != `{"N":"x"}` {
		t.Fatalf("%+v, %v, %s", result, err, bad.Body)
	}
}
