package raven_test

import (
	"testing"

	"corvid/api"
	"corvid/internal/server"
)

const postSolver = "POST /admin/replication/conflicts/solver?name=main"

// newConflicted has users/1 and orders/1 edited on two nodes, and users/2 deleted on the other. The other wrote last.
func newConflicted(t *testing.T) plainClient {
	a, b := newReplicatingClient(t, "A"), newReplicatingClient(t, "B")
	for _, id := range []string{"Users/1", "users/2", "orders/1"} {
		b.store(id, `{"N":1.10}`)
		a.store(id, `{"N":2}`)
	}
	a.call(204, "DELETE /docs?id=users/2", "")
	a.sendTo(b)
	a.catchUp()
	return b
}

func TestConflictsAreListedAndFailALoad(t *testing.T) {
	c := newConflicted(t)
	c.call(200, "GET /replication/conflicts", "").has("[TotalResults,Results.#.Id]", `[3,["orders/1","Users/1","users/2"]]`)
	c.call(200, "GET /replication/conflicts?start=1&pageSize=1", "").has("Results.#.[Id,ConflictsPerDocument]", `[["Users/1",2]]`)
	c.call(200, "GET /replication/conflicts?etag=1000", "").has("Results", "[]")
	c.call(200, "GET /replication/conflicts?docId=users/2", "").has("[Results.0.Doc,Results.1.Doc.N]", "[null,1.10]")
	c.call(200, "GET /replication/conflicts?docId=none", "").has("Results", "[]")
	largest := c.call(200, "GET /replication/conflicts?docId=users/1", "").has("Results.#.Doc.N", "[2,1.10]").text("LargestEtag")
	c.call(409, "GET /docs?id=none&id=USERS/1", "").has("[Type,DocId,LargestEtag]",
		`["Raven.Client.Exceptions.Documents.DocumentConflictException","users/1",`+largest+`]`)
}

func TestAnIncludedConflictIsOnlyMarked(t *testing.T) {
	c := newConflicted(t)
	c.store("notes/1", `{"By":"users/1"}`)
	const marker = `[Includes.Users/1.N,Includes.Users/1.\@metadata.\@conflict]`
	c.call(200, "GET /docs?id=notes/1&include=By", "").has(marker, "[true]")
	c.query("from Notes include By").has(marker, "[true]")
}

func TestAPutOrDeleteResolvesAConflict(t *testing.T) {
	c := newConflicted(t)
	c.call(201, "PUT /docs?id=users/1", `{"N":3}`)
	c.call(204, "DELETE /docs?id=users/2", "")
	c.call(200, "GET /docs?id=users/1", "").has("Results.0.N", "3")
	c.call(404, "GET /docs?id=users/2", "")
	c.call(200, "GET /replication/conflicts", "").has("Results.#.Id", `["orders/1"]`)
}

func TestChangesTellOfAConflict(t *testing.T) {
	a, b := newReplicatingClient(t, "A"), newReplicatingClient(t, "B")
	a.store("users/1", `{"N":1}`)
	b.store("users/1", `{"N":2}`)
	w := watchChanges(b, "watch-doc users/1")
	a.sendTo(b)
	w.expect("Value.Type", `"Conflict"`)
}

func TestSolverRunsScriptsBeforeTakingTheLatest(t *testing.T) {
	c := newConflicted(t)
	const scripts = `{"Users":{"Script":"if (hasTombstone) return; docs[0].N = 7; return docs[0];"}}`
	c.call(200, postSolver, `{"ResolveToLatest":true,"ResolveByCollection":`+scripts+`}`).has("Key", `"main"`)
	c.call(200, "GET /docs?id=users/1&id=orders/1&id=users/2", "").has("[Results.0.N,Results.1.N,Results.2]", "[7,2,null]")
	c.call(200, "GET /replication/conflicts?docId=users/1", "").has("Results", "[]")

	for body, words := range map[string]string{
		`null`: "no solver",
		`{"ResolveByCollection":{"A":{"Script":"return;"},"B":{"Script":"return ("}}}`: `collection "B"`,
		`{"ResolveByCollection":{"A":{"Script":"return;"},"a":{"Script":"return;"}}}`:  "two scripts",
		`{"ResolveByCollection":{"A":{}}}`:                                             "needs a Script",
	} {
		c.call(400, postSolver, body).says(words)
	}
	c.call(200, "GET /replication/conflicts/solver", "").has("[ResolveToLatest,ResolveByCollection]", "[true,"+scripts+"]")

	c.call(200, postSolver, `{"ResolveToLatest":false}`)
	if policies, err := c.db.Policies(t.Context()); err != nil || len(policies) != 1 || policies[0].Kind != api.PolicyManual {
		t.Fatalf("the policies are %+v, %v", policies, err)
	}
}

func TestANewDatabaseTakesTheLatestUnlessItsRecordSaysOtherwise(t *testing.T) {
	c := newPlainClient(t, server.Options{})
	c.call(201, "PUT /admin/databases", `{"DatabaseName":"plain"}`)
	c.call(201, "PUT /admin/databases", `{"DatabaseName":"careful","ConflictSolverConfig":{"ResolveToLatest":false}}`)
	c.call(400, "PUT /admin/databases", `{"DatabaseName":"faulty","ConflictSolverConfig":{"ResolveByCollection":{"A":{"Script":"("}}}}`)
	c.call(404, "GET /admin/databases?name=faulty", "")
	for name, latest := range map[string]string{"plain": "true", "careful": "false", "main": "false"} {
		c.call(200, "GET /databases/"+name+"/replication/conflicts/solver", "").has("ResolveToLatest", latest)
	}
}
