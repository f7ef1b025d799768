package client_test

import (
	"strings"
	"testing"

	"corvid/api"
	"corvid/client"
	"corvid/internal/server"
	"corvid/internal/server/servertest"
)

func TestConnectionStrings(t *testing.T) {
	a, two := app{T: t}, []string{"http://a", "http://b"}
	for text, want := range map[string]client.Connection{
		`DataDir=C:\my data`:                            {DataDir: `C:\my data`, Database: "main", Create: true},
		"\uFEFF memory = True ; DATABASE=x;\r\n":        {Memory: true, Database: "x", Create: true},
		`DataDir="a;""b"" " ;Database='it''s'`:          {DataDir: `a;"b" `, Database: "it's", Create: true},
		"HTTP://a;Create=true":                          {Options: client.Options{URLs: []string{"HTTP://a"}}, Database: "main", Create: true},
		"Url=http://a, http://b;ApiKey=k==":             {Options: client.Options{URLs: two, APIKey: "k=="}, Database: "main"},
		"Url=http://a,http://b;Failover=None":           {Options: client.Options{URLs: two[:1]}, Database: "main"},
		"Url=http://a,http://b;Failover=ReadsAndWrites": {Options: client.Options{URLs: two, FailoverWrites: true}, Database: "main"},
	} {
		a.equal(need(client.ParseConnection(text)), want)
	}
	for text, want := range map[string]string{
		"":                               "exactly one of",
		"DataDir=;Database=x":            "exactly one of",
		"Url=http://a;DataDir=b":         "exactly one of",
		"Url=http://a;ApiKey=my;secret":  "expected Key=value at character 24",
		"Url=http://a;ApiKey=my;secret=": "unknown key at character 24: the keys are",
		"Url=http://a;Databse=secret":    `did you mean "Database"`,
		"Url=http://a;url=secret":        "Url is given twice",
		`Url=http://a;ApiKey="secret`:    "quotes around the value of ApiKey",
		`Url=http://a;ApiKey="my"secret`: "quotes around the value of ApiKey",
		"Url=http://a;Failover=secret":   "None, Reads or ReadsAndWrites",
		"Memory=secret":                  "Memory is true or false",
	} {
		_, err := client.ParseConnection(text)
		if a.fails(api.ErrInvalid, err); !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "secret") {
			t.Errorf("%q: %v", text, err)
		}
	}
}

func FuzzConnectionString(f *testing.F) {
	f.Add(`DataDir="a;""b";Database=x`)
	f.Fuzz(func(t *testing.T, text string) {
		if strings.Contains(strings.ToLower(text), "url") || strings.Contains(text, "://") {
			t.Skip("it could name a file to read")
		}
		if c, err := client.ParseConnection(text); err == nil && (c.DataDir != "") == c.Memory {
			t.Fatalf("%q gave %+v", text, c)
		}
	})
}

func TestOpenSaysWhatIsMissing(t *testing.T) {
	a, url := app{T: t}, servertest.Start(t, server.Options{})
	a.fails(api.ErrNotFound, failure(client.Open(t.Context(), url+";Database=typo", client.Conventions{})))
	a.fails(api.ErrInvalid, failure(client.Open(t.Context(), "Memory=true", client.Conventions{})))
}

func TestSessionsFailOver(t *testing.T) {
	first, stop := servertest.StartAt(t, server.Options{}, server.Address{HostPort: "127.0.0.1:0"})
	ctx, urls := t.Context(), "Url="+first+","+servertest.Start(t, server.Options{})
	open := func(failover string) app {
		store := need(client.Open(ctx, urls+";Failover="+failover, client.Conventions{}))
		t.Cleanup(func() { _ = store.Close() })
		return app{T: t, Store: store}
	}
	none, reads, both := open("None"), open("Reads"), open("ReadsAndWrites")
	stop()
	both.save(&User{ID: "users/1", Name: "Ann"})
	s := reads.OpenSession()
	reads.user(s, "users/1").Age++
	reads.fails(api.ErrUnreachable, s.SaveChanges(ctx))
	none.fails(api.ErrUnreachable, failure(client.Load[User](ctx, none.OpenSession(), "users/1")))
}
