package replication_test

import (
	"errors"
	"strings"
	"testing"

	"corvid/api"
)

const ana = `{"Name":"Ana","Price":1.10,"Address":{"City":"Lyon","Zip":"69"}}`

// diverge starts both from ana, and replaces one word on each.
func diverge(a, b *site, id string, onA, onB [2]string) {
	a.put(id, ana)
	settle(a, b)
	apart(func() {
		edit(a, id, onA)
		edit(b, id, onB)
	}, a, b)
}

func edit(s *site, id string, change [2]string) {
	if change == deletion {
		must(s.Delete(s.Context(), api.Delete{ID: id}))
	} else {
		s.put(id, changed(change))
	}
}

func changed(changes ...[2]string) string {
	text := ana
	for _, change := range changes {
		text = strings.Replace(text, change[0], change[1], 1)
	}
	return text
}

var anna, anne, paris, deletion = [2]string{"Ana", "Anna"}, [2]string{"Ana", "Anne"}, [2]string{"Lyon", "Paris"}, [2]string{}

func resolve(s *site, resolution api.Resolution) (api.BatchResult, error) {
	resolution.ID = "users/1"
	return s.Resolve(s.Context(), []api.Resolution{resolution})
}

func TestAConflictWaitsForAPerson(t *testing.T) {
	t.Parallel()
	a, b := pair(t)
	diverge(a, b, "users/1", anna, anne)
	open := "A " + changed(anna) + " | B " + changed(anne)
	expect("users/1", open, a, b)
	conflict := must(b.Conflict(t.Context(), "USERS/1"))
	listed := must(a.List(t.Context(), api.ListRequest{Limit: 5})).Entries[0]
	if string(conflict.Ancestor.Body) != ana || !listed.Conflicted || must(a.Conflicts(t.Context(), api.ConflictsRequest{}))[0].Vector != conflict.Vector {
		t.Errorf("the conflict is %+v, listed as %+v", conflict, listed)
	}

	_, patched := a.Patch(t.Context(), api.PatchRequest{Query: api.QueryRequest{Text: "from Users"}, Script: "this.A = 1"})
	_, batched := a.Batch(t.Context(), api.Batch{Commands: []api.Command{api.DocumentPatch{ID: "users/1", Script: api.Script{Text: "this.A = 1"}}}})
	_, attached := a.PutAttachment(t.Context(), api.AttachmentPut{ID: "users/1", Name: "a"}, strings.NewReader(""))
	_, saved := a.Put(t.Context(), api.Put{ID: "users/1", JSON: []byte(`{}`), Expect: api.IfMatch(listed.ChangeVector)})
	_, purged := a.PurgeHistory(t.Context(), "users/1")
	_, merged := resolve(a, api.Resolution{Merge: true})
	for i, err := range []error{patched, batched, attached, saved, purged, merged} {
		if !errors.Is(err, api.ErrConcurrency) {
			t.Errorf("write %d gives %v", i+1, err)
		}
	}
	if tried := must(a.Patch(t.Context(), api.PatchRequest{Query: api.QueryRequest{Text: "from Users"}, Script: "this.A = 1", DryRun: true})); tried.Failed != 1 {
		t.Errorf("a dry run gives %+v", tried)
	}
	must(0, a.SetRetention(t.Context(), api.Retention{Versions: 1, Age: 1}))
	expect("users/1", open, a)

	resolved := must(resolve(b, api.Resolution{Vector: conflict.Vector, Take: 1}))
	settle(a, b)
	expect("users/1", changed(anna), a, b)
	if history := must(b.History(t.Context(), "users/1")); len(history) != 4 || must(a.Stats(t.Context())).Conflicts != 0 {
		t.Errorf("the history is %+v", history)
	}
	undone := must(b.Undo(t.Context(), api.UndoRequest{Operation: resolved.Operation}))
	settle(a, b)
	if expect("users/1", open, a, b); string(must(a.Conflict(t.Context(), "users/1")).Ancestor.Body) != ana {
		t.Error("the reopened conflict has another ancestor")
	}
	must(b.Undo(t.Context(), api.UndoRequest{Operation: undone.Operation}))
	settle(a, b)
	expect("users/1", changed(anna), a, b)
}

func TestResolvingFailsIfAFurtherVersionArrived(t *testing.T) {
	t.Parallel()
	a, b := pair(t)
	c := newSite(t, "C")
	diverge(a, b, "users/1", anna, deletion)
	seen := must(a.Conflict(t.Context(), "users/1"))
	c.put("users/1", `{}`)
	c.link(a)
	settle(a, b, c)
	expect("users/1", "A "+changed(anna)+" | B gone | C {}", a, b, c)
	if _, err := resolve(a, api.Resolution{Vector: seen.Vector, Take: 1}); !errors.Is(err, api.ErrConcurrency) || must(a.Conflict(t.Context(), "users/1")).Ancestor != nil {
		t.Errorf("resolving gives %v", err)
	}
	must(c.Delete(t.Context(), api.Delete{ID: "users/1"}))
	settle(a, b, c)
	expect("users/1", "gone", a, b, c)
}

func TestIdenticalChangesAreNoConflict(t *testing.T) {
	t.Parallel()
	a, b := pair(t)
	diverge(a, b, "users/1", anna, anna)
	diverge(a, b, "users/2", deletion, deletion)
	apart(func() {
		a.put("users/3", `{"A":1,"B":2}`)
		b.put("users/3", `{"B":2,"A":1}`)
	}, a, b)
	expect("users/1", changed(anna), a, b)
	expect("users/2", "gone", a, b)
	expect("users/3", `{"B":2,"A":1}`, a, b)
}

func TestPolicies(t *testing.T) {
	t.Parallel()
	a, b := pair(t)
	for _, policy := range []api.Policy{
		{Kind: api.PolicyMerge}, {Collection: "Logs", Kind: api.PolicyLatest},
		{Collection: "Notes", Kind: api.PolicyScript, Script: `
			if (hasTombstone) return resolveToTombstone;
			if (docs[1].Name == ancestor.Name) return;
			docs[0].Name += "+" + docs[1].Name;
			return docs[0]`},
		{Collection: "Faults", Kind: api.PolicyScript, Script: "\nthrow new Error('oops')"},
	} {
		must(0, b.SetPolicy(t.Context(), policy))
	}
	for _, c := range []struct {
		id       string
		onA, onB [2]string
		want     string
	}{
		{"users/1", anna, paris, changed(anna, paris)},
		{"users/2", anna, anne, "A " + changed(anna) + " | B " + changed(anne)},
		{"users/3", deletion, anne, "A gone | B " + changed(anne)},
		{"logs/1", anna, paris, changed(paris)},
		{"logs/2", anna, deletion, "gone"},
		{"notes/1", anna, anne, changed([2]string{"Ana", "Anna+Anne"})},
		{"notes/2", anna, deletion, "gone"},
		{"notes/3", anna, paris, "A " + changed(anna) + " | B " + changed(paris)},
		{"faults/1", anna, paris, "A " + changed(anna) + " | B " + changed(paris)},
	} {
		diverge(a, b, c.id, c.onA, c.onB)
		expect(c.id, c.want, a, b)
	}
	if policies := must(b.Policies(t.Context())); !strings.Contains(policies[1].LastError, `"faults/1": line 2`) {
		t.Errorf("the policies are %+v", policies)
	}
	if err := a.SetPolicy(t.Context(), api.Policy{Kind: api.PolicyScript, Script: "\n  return )"}); err == nil || !strings.Contains(err.Error(), "line 2, column 10") {
		t.Errorf("a faulty script gives %v", err)
	}

	// The loser is merged back on the node that did not decide.
	if review := must(a.Conflict(t.Context(), "logs/1")); review.SettledBy != api.PolicyLatest || must(a.Stats(t.Context())).Reviews != 5 {
		t.Errorf("the review is %+v", review)
	}
	must(a.Resolve(t.Context(), []api.Resolution{{ID: "logs/1", Merge: true}, {ID: "logs/2", Accept: true}}))
	must(0, a.SetPolicy(t.Context(), api.Policy{Collection: "users", Kind: api.PolicyLatest}))
	settle(a, b)
	expect("logs/1", changed(anna, paris), a, b)
	expect("logs/2", "gone", a, b)
	expect("users/2", changed(anne), a, b)
	if reviews := must(b.Conflicts(t.Context(), api.ConflictsRequest{Review: true, Limit: 1})); reviews[0].ID != "notes/1" {
		t.Errorf("the reviews start with %+v", reviews)
	}
}

func TestAFunctionTakesTheScriptsPlace(t *testing.T) {
	t.Parallel()
	a, b := pair(t)
	b.shut()
	b.options.Resolve = func(database string, conflict api.Conflict) (api.Resolution, bool) {
		return api.Resolution{Take: 1}, database == "main" && conflict.Ancestor != nil
	}
	b.start()
	must(0, b.SetPolicy(t.Context(), api.Policy{Kind: api.PolicyScript}))
	diverge(a, b, "users/1", anna, anne)
	expect("users/1", changed(anna), a, b)
}

func TestAttachmentsMerge(t *testing.T) {
	t.Parallel()
	a, b := pair(t)
	a.put("users/1", `{}`)
	a.attach("old", "0")
	settle(a, b)
	apart(func() {
		a.attach("z", "1")
		b.attach("b", "2")
		must(b.DeleteAttachment(t.Context(), api.AttachmentDelete{ID: "users/1", Name: "old"}))
	}, a, b)
	expect("users/1", `A {} old=0 z=1 | B {} b=2`, a, b)
	must(resolve(a, api.Resolution{Merge: true}))
	settle(a, b)
	expect("users/1", `{} b=2 z=1`, a, b)
}
