package raven_test

import (
	"net/url"
	"strconv"
	"testing"

	"corvid/internal/server"
)

func TestDatabasesAndTheirTopology(t *testing.T) {
	c := newPlainClient(t, server.Options{})
	c.call(501, "PUT /admin/databases", `{"DatabaseName":"shop","Encrypted":true}`).says("Encrypted")
	c.call(501, "PUT /admin/databases?name=shop&replicationFactor=3", "").says("replication factor")
	c.call(400, "PUT /admin/databases", `{"DatabaseName":"shop","Revisions":{"Default":{"MinimumRevisionsToKeep":-1}}}`).says("negative")
	c.call(201, "PUT /admin/databases", `{"DatabaseName":"shop","Encrypted":false,"Revisions":{"Default":{"MinimumRevisionAgeToKeep":"1.02:00:00"}}}`)
	c.call(409, "PUT /admin/databases?name=SHOP", "")
	c.call(200, "GET /admin/databases?name=shop", "").has("Revisions.Default.MinimumRevisionAgeToKeep", `"1.02:00:00"`)
	c.call(200, "GET /topology?name=shop", "").has("Nodes.#.Url", "["+strconv.Quote(c.url)+"]")
	c.call(200, "GET /cluster/topology", "").has("Topology.Members.A", strconv.Quote(c.url))
	c.call(201, "PUT /databases/shop/docs?id=a", `{"@metadata":{"@collection":"Things"}}`)
	c.call(200, "GET /databases", "").has("Databases.#.[Name,DocumentsCount]", `[["main",0],["shop",1]]`)
	c.call(200, "GET /databases?namesOnly=true&start=1&pageSize=9", "").has("Databases", `["shop"]`)
	c.call(200, "GET /databases/shop/collections/stats", "").has("Collections", `{"Things":1}`)
	c.call(200, "GET /databases/shop/stats", "").has("[CountOfDocuments,CountOfRevisionDocuments]", "[1,1]")
	c.call(501, "DELETE /admin/databases", `{"DatabaseNames":["shop"]}`).says("HardDelete")
	c.call(200, "DELETE /admin/databases", `{"DatabaseNames":["shop"],"HardDelete":true}`)
	c.call(503, "GET /topology?name=shop", "")
	c.call(404, "GET /databases?name=shop", "")
	c.call(404, "GET /admin/databases?name=shop", "")
}

func TestMissingFeaturesAreNamed(t *testing.T) {
	c := newPlainClient(t, server.Options{})
	c.call(501, "GET /databases/main/counters?docId=a", "").says("counters")
	c.call(501, "PUT /cmpxchg?key=a", "{}").says("compare-exchange")
	c.call(501, "PUT /admin/cluster/node", "").says("clusters")
}

func TestRevisionsAreThoseThatWereConfigured(t *testing.T) {
	c := newPlainClient(t, server.Options{})
	c.store("a", `{"v":0}`)
	c.call(404, "GET /revisions/config", "")
	c.call(400, "POST /admin/revisions/config", `{"Default":{"MinimumRevisionAgeToKeep":"long"}}`).says("no duration")
	c.call(200, "POST /admin/revisions/config", `{"Default":{"MinimumRevisionsToKeep":3}}`)
	c.store("a", `{"v":1.10}`)
	first := c.call(200, "GET /docs?id=a", "").has(`Results.0.\@metadata.\@flags`, `"HasRevisions"`)
	c.store("a", `{"v":2}`)
	c.call(204, "DELETE /docs?id=a", "")
	c.call(200, "GET /revisions?id=a", "").has("Results.#.v", "[2,1.10]").
		has(`Results.#.\@metadata.\@flags`, `["HasRevisions, DeleteRevision","HasRevisions, Revision","HasRevisions, Revision"]`)
	c.call(200, "GET /revisions?id=a&start=1&pageSize=1", "").has("[TotalResults,Results.#.v]", "[3,[2]]")
	c.call(200, "GET /revisions?id=a&pageSize=0", "").has("[TotalResults,Results]", "[3,[]]")
	c.call(200, "GET /revisions?id=a&before=2001-01-01", "").has("Results", "[]")
	vector := url.QueryEscape(first.text(`Results.0.\@metadata.\@change-vector`))
	c.call(200, "GET /revisions?changeVector=x&changeVector="+vector, "").has("[Results.0,Results.1.v]", "[null,1.10]")
	c.call(404, "GET /revisions?changeVector=x", "")
	c.call(200, "GET /revisions/count?id=A", "").has("RevisionsCount", "3")
	c.call(200, "GET /revisions/bin?etag=9223372036854775807&pageSize=null", "").lists(`["a"]`)
}
