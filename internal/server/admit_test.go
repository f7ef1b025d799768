package server_test

import (
	"fmt"
	"io"
	"net/http"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/coder/websocket"

	"corvid/internal/access"
	"corvid/internal/server"
	"corvid/internal/server/route"
)

func pathOf(r route.Route) string {
	if r.NamedBy != "" {
		return r.Path + "?" + r.NamedBy + "=shop"
	}
	return strings.Replace(r.Path, "~", "/databases/shop", 1)
}

func TestEveryRouteChecksItsCaller(t *testing.T) {
	s := newSite(t, server.Options{BackupDir: t.TempDir()})
	callers := []struct {
		name, key string
		most      route.Need
	}{
		{"nobody", "", route.Nothing},
		{"an unknown key", "corvid_unknown", route.Nothing},
		{"another database's admin", s.key(access.Admin, "other"), route.Known},
		{"a reader of all", s.key(access.ReadOnly, "*"), route.Read},
		{"a writer of all", s.key(access.ReadWrite, "*"), route.Write},
		{"the database's admin", s.key(access.Admin, "SHOP"), route.Manage},
		{"the node's admin", s.key(access.Admin, "*"), route.ManageNode},
	}
	routes := server.AllRoutes()
	if len(routes) < 100 {
		t.Fatalf("the table has only %d routes", len(routes))
	}
	for _, who := range callers {
		for _, r := range routes {
			// A body that no route can use keeps those that are let in from changing anything.
			reply := s.begin(who.key, r.Method, pathOf(r), "?")
			_ = reply.Body.Close()
			if refused := reply.StatusCode == http.StatusForbidden; refused != (r.Need > who.most) && !mixed(r, who.most) {
				t.Errorf("%s calls %s %s: status %d", who.name, r.Method, r.Path, reply.StatusCode)
			}
			if r.Need <= who.most || who.most == route.Nothing {
				continue
			}
			path, query, _ := strings.Cut(pathOf(r), "?")
			inner := fmt.Sprintf(`{"Requests":[{"Url":%q,"Query":%q,"Method":%q}]}`, path, "?"+query, r.Method)
			outer := map[bool]string{true: "other", false: "shop"}[who.most == route.Known]
			if _, text := s.send(who.key, "POST", "/databases/"+outer+"/multi_get", inner); !strings.Contains(text, "AuthorizationException") && !strings.Contains(text, "BadRequestException") {
				t.Errorf("%s calls %s %s inside a multi-get: %s", who.name, r.Method, r.Path, text)
			}
		}
	}
}

// mixed is the one route that both reads and writes. A reader's backend refuses the write.
func mixed(r route.Route, most route.Need) bool {
	return r.Method == http.MethodPost && r.Path == "~/docs" && most == route.Read
}

// The walk above trusts each route's Need, so this checks those against the routes' own shape.
func TestRoutesAskForEnough(t *testing.T) {
	s, open := newSite(t, server.Options{}), []string{"/health", "/setup/alive"}
	for _, r := range server.AllRoutes() {
		ofDatabase := strings.HasPrefix(r.Path, "~") || r.NamedBy != ""
		least := route.Known
		switch {
		case slices.Contains(open, r.Path):
			least = route.Nothing
		case strings.Contains(r.Path, "/admin/") && r.Method != http.MethodGet:
			least = route.Manage
		case !slices.Contains([]string{http.MethodGet, http.MethodHead, http.MethodPost}, r.Method):
			least = route.Write
		case ofDatabase:
			least = route.Read
		}
		if r.Need < least || !ofDatabase && r.Need > route.Known && r.Need < route.ManageNode {
			// Only a route that does nothing may ask for less.
			s.expect(http.StatusNotImplemented, "does not support", "", r.Method, pathOf(r), "")
		}
	}
}

func TestAReaderCannotWriteThroughARouteThatReads(t *testing.T) {
	s := newSite(t, server.Options{})
	key := s.key(access.ReadOnly, "shop")
	s.expect(403, "read-only", key, "POST", "/databases/shop/docs", `{Name: 'Bob'}`)
	s.expect(200, "private", key, "POST", "/databases/shop/docs", `{"Ids":["users/1"]}`)
	s.expect(200, `"Changed":1`, key, "POST", "/databases/shop/corvid/v1/TryPatch", `{"ID":"users/1","Script":"this.A = 1"}`)
	if stats := must(s.db("shop").Stats(t.Context())); stats.LastEtag != 1 {
		t.Errorf("the last etag is %d", stats.LastEtag)
	}
	if _, text := s.send(key, "GET", "/databases?namesOnly=true", ""); strings.Contains(text, "other") || !strings.Contains(text, "shop") {
		t.Errorf("the list of databases is %s", text)
	}
	s.expect(403, "may not use", key, "GET", "/databases/missing/stats", "")
}

func TestRemovingAKeyEndsItsCallsAndOpensNothing(t *testing.T) {
	s := newSite(t, server.Options{})
	s.expect(200, "private", "", "GET", "/databases/shop/docs?id=users/1", "")
	key := s.key(access.ReadOnly, "shop")
	if stored := string(must(os.ReadFile(string(s.file)))); strings.Contains(stored, key[10:]) {
		t.Errorf("the key is stored as it is: %s", stored)
	}
	if _, reply, err := websocket.Dial(t.Context(), s.url+"/databases/shop/changes", nil); err == nil || reply.StatusCode != 403 {
		t.Fatalf("a WebSocket without a key: %v", err)
	}
	socket, _, err := websocket.Dial(t.Context(), s.url+"/databases/shop/changes", &websocket.DialOptions{HTTPHeader: http.Header{"Authorization": {"Bearer " + key}}})
	must(0, err)
	watch := s.begin(key, "POST", "/databases/shop/corvid/v1/Watch", "")
	defer watch.Body.Close()

	must(0, s.file.Remove("read-only of shop"))
	_, _ = io.Copy(io.Discard, watch.Body)
	for err == nil {
		_, _, err = socket.Read(t.Context())
	}
	s.expect(403, "does not know this key", key, "GET", "/databases/shop/stats", "")
	must(0, os.Remove(string(s.file)))
	s.expect(403, "needs an API key", "", "GET", "/databases/shop/stats", "")
	s.expect(200, "ok", "", "GET", "/health", "")
}

func TestWebPagesCannotReachAnOpenNode(t *testing.T) {
	s := newSite(t, server.Options{Hosts: []string{"db.test"}})
	for _, headers := range [][]string{
		{"Origin", "http://page.test"}, {"Origin", "null"}, {"Origin", "http://127.0.0.1:1"}, {"Sec-Fetch-Site", "cross-site"},
		{"Host", "page.test:8080"}, {"Host", "page.test", "Origin", "http://page.test"}, {"Host", "localhost.page.test"},
	} {
		s.expect(403, "", "", "POST", "/docs", "{}", headers...)
		s.expect(403, "", "", "GET", "/changes", "", headers...)
	}
	for _, headers := range [][]string{{"Host", "LOCALHOST:1"}, {"Host", "[::1]:80"}, {"Host", "db.test"}, {"Origin", s.url}, {"Sec-Fetch-Site", "none"}} {
		s.expect(200, "", "", "GET", "/stats", "", headers...)
	}
}

func TestOnlyAnAdminDefinesIndexes(t *testing.T) {
	s := newSite(t, server.Options{})
	writer, index := s.key(access.ReadWrite, "shop"), `{"Indexes":[{"Name":"X","Maps":["map('Users', u => ({ Name: u.Name }))"]}]}`
	s.expect(201, "", s.key(access.Admin, "shop"), "PUT", "/databases/shop/indexes", index)
	for _, request := range []string{
		"PUT indexes", "DELETE indexes", "RESET indexes", "POST indexes/set-lock", "POST indexes/set-priority", "DELETE indexes/errors",
		"POST smuggler/import", "POST studio/sample-data", "POST corvid/v1/Import", "POST corvid/v1/PutIndex", "POST corvid/v1/Receive",
	} {
		method, path, _ := strings.Cut(request, " ")
		s.expect(403, "this needs admin", writer, method, "/databases/shop/"+path+"?name=X", index)
	}
}

func TestARefusedBackupNamesNoOtherDatabase(t *testing.T) {
	s := newSite(t, server.Options{BackupDir: t.TempDir()})
	s.expect(200, `"Kind":"full"`, "", "POST", "/databases/shop/corvid/v1/Backup", `{"Dir":"a"}`)
	_, text := s.send(s.key(access.Admin, "main"), "POST", "/corvid/v1/Backup", `{"Dir":"a"}`)
	if !strings.Contains(text, "another database") || strings.Contains(text, "shop") {
		t.Errorf("the answer is %s", text)
	}
}

func TestAnUnreadableAccessFileShutsTheNodeUntilItIsBack(t *testing.T) {
	s := newSite(t, server.Options{})
	key, file := s.key(access.ReadOnly, "main"), string(s.file)
	s.expect(200, "", key, "GET", "/stats", "")
	must(0, os.Rename(file, file+".good"))
	for _, content := range []string{"{", `{"format":99}`} {
		must(0, os.WriteFile(file, []byte(content), 0o600))
		for _, path := range []string{"/stats", "/health"} {
			if status, text := s.send(key, "GET", path, ""); status != 503 || strings.Contains(text, access.FileName) {
				t.Errorf("with %s, %s gives %d %s", content, path, status, text)
			}
		}
	}
	must(0, os.Rename(file+".good", file))
	s.expect(200, "", key, "GET", "/stats", "")
}
