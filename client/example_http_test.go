package client_test

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"

	"corvid/api"
	"corvid/client"
	"corvid/client/embedded"
)

type Creature struct {
	ID     string
	Name   string
	Weapon Weapon
}

type Weapon struct {
	Name   string
	Damage int
}

// perRequest gives a handler a session of its own, and answers only once its changes are saved.
func perRequest(store *client.Store, handle func(*http.Request, *client.Session) (*Creature, error)) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		session := store.OpenSession()
		creature, err := handle(r, session)
		if err == nil {
			err = session.SaveChanges(r.Context())
		}
		switch {
		case errors.Is(err, api.ErrNotFound):
			http.Error(w, err.Error(), http.StatusNotFound)
		case err != nil:
			http.Error(w, err.Error(), http.StatusBadRequest)
		default:
			check(json.NewEncoder(w).Encode(creature))
		}
	}
}

func Example_creatures() {
	ctx := context.Background()
	store, err := embedded.Open(ctx, "Memory=true", client.Conventions{Separator: "-"})
	check(err)
	defer func() { check(store.Close()) }()

	load := func(r *http.Request, session *client.Session) (*Creature, error) {
		id := r.PathValue("id")
		if !strings.HasPrefix(id, "creatures-") { // any other document is none of the caller's business
			return nil, api.ErrNotFound
		}
		return client.Load[Creature](r.Context(), session, id)
	}
	mux := http.NewServeMux()
	mux.Handle("POST /creatures", perRequest(store, func(r *http.Request, session *client.Session) (*Creature, error) {
		var creature Creature
		if err := json.NewDecoder(r.Body).Decode(&creature); err != nil {
			return nil, err
		}
		creature.ID = "" // a caller does not choose which document is written
		return &creature, session.Store(r.Context(), &creature)
	}))
	mux.Handle("GET /{id}", perRequest(store, load))
	mux.Handle("PUT /{id}/weapon", perRequest(store, func(r *http.Request, session *client.Session) (*Creature, error) {
		creature, err := load(r, session)
		if err != nil {
			return nil, err
		}
		return creature, json.NewDecoder(r.Body).Decode(&creature.Weapon)
	}))

	ask := func(method, path, body string) {
		reply := httptest.NewRecorder()
		mux.ServeHTTP(reply, httptest.NewRequestWithContext(ctx, method, path, strings.NewReader(body)))
		fmt.Print(reply.Code, " ", reply.Body)
	}
	ask("POST", "/creatures", `{"Name":"Troll","Weapon":{"Name":"club","Damage":6}}`)
	ask("PUT", "/creatures-1/weapon", `{"Name":"axe","Damage":9}`)
	ask("GET", "/creatures-1", "")
	ask("GET", "/creatures-2", "")
	// Output:
	// 200 {"ID":"creatures-1","Name":"Troll","Weapon":{"Name":"club","Damage":6}}
	// 200 {"ID":"creatures-1","Name":"Troll","Weapon":{"Name":"axe","Damage":9}}
	// 200 {"ID":"creatures-1","Name":"Troll","Weapon":{"Name":"axe","Damage":9}}
	// 404 document "creatures-2" not found
}
