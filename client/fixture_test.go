package client_test

import (
	"errors"
	"reflect"
	"testing"

	"corvid/api"
	"corvid/client"
	"corvid/client/embedded"
	"corvid/internal/server"
	"corvid/internal/server/servertest"
)

type User struct {
	ID   string
	Name string
	Age  int      `json:",omitempty"`
	Boss string   `json:",omitempty"`
	Tags []string `json:",omitempty"`
}

type Order struct {
	ID     string
	Buyer  string
	ShipTo *struct{ City string } `json:",omitempty"`
	Lines  []Line
}

type Line struct {
	Product  string
	Quantity int
}

// app is a test with a store, and a way to more of them on the same database.
type app struct {
	*testing.T
	*client.Store
	// ravenDB says that it has RavenDB's routes alone.
	ravenDB bool
}

// everywhere runs a test embedded, over Corvid's routes and over RavenDB's.
func everywhere(t *testing.T, conventions client.Conventions, test func(a app)) {
	for name, connection := range map[string]func(*testing.T) string{
		"embedded": func(t *testing.T) string { return "DataDir=" + t.TempDir() },
		"HTTP": func(t *testing.T) string {
			return "Url=" + servertest.Start(t, server.Options{}) + ";Database=shop;Create=true"
		},
		"RavenDB": func(t *testing.T) string { return servertest.Start(t, server.Options{RavenOnly: true}) },
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			store := need(embedded.Open(t.Context(), connection(t), conventions))
			a := app{t, store, name == "RavenDB"}
			t.Cleanup(func() { a.ok(store.Close()) })
			test(a)
		})
	}
}

func need[V any](value V, err error) V {
	if err != nil {
		panic(err)
	}
	return value
}

func failure[V any](_ V, err error) error { return err }

func (a app) ok(err error) {
	a.Helper()
	if err != nil {
		a.Fatal(err)
	}
}

func (a app) fails(kind, err error) {
	a.Helper()
	if !errors.Is(err, kind) {
		a.Fatalf("got error %v, want one that is %q", err, kind)
	}
}

func (a app) equal(got, want any) {
	a.Helper()
	if !reflect.DeepEqual(got, want) {
		a.Fatalf("got  %+v\nwant %+v", got, want)
	}
}

// put takes ids and bodies in turn.
func (a app) put(pairs ...string) {
	a.Helper()
	var batch api.Batch
	for i := 0; i < len(pairs); i += 2 {
		batch.Commands = append(batch.Commands, api.Put{ID: pairs[i], JSON: []byte(pairs[i+1]), DefaultCollection: api.CollectionOfID(pairs[i])})
	}
	a.ok(failure(a.Database().Batch(a.Context(), batch)))
}

// body is "" for no document.
func (a app) body(id string) string {
	if doc := need(a.Database().GetMany(a.Context(), []string{id}))[0]; doc != nil {
		return string(doc.Body)
	}
	return ""
}

func (a app) save(entities ...any) *client.Session {
	a.Helper()
	s := a.OpenSession()
	for _, entity := range entities {
		a.ok(s.Store(a.Context(), entity))
	}
	a.ok(s.SaveChanges(a.Context()))
	return s
}

func (a app) user(s *client.Session, id string) *User {
	return need(client.Load[User](a.Context(), s, id))
}

func names(users []*User, err error) []string {
	all := []string{}
	for _, user := range need(users, err) {
		all = append(all, user.Name)
	}
	return all
}
