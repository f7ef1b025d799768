package client_test

import (
	"context"
	"fmt"
	"reflect"
	"strings"
	"sync"
	"testing"

	"github.com/google/uuid"

	"corvid/api"
	"corvid/client"
	"corvid/client/clienttest"
	"corvid/client/embedded"
	"corvid/node"
)

func TestCollectionsAndPrefixes(t *testing.T) {
	type (
		Person      struct{ Id string } //nolint:revive // the other spelling
		Category    struct{ ID string }
		lineItem    struct{ ID string }
		SalesPerson struct{ ID string }
		ShortURL    struct{ ID string }
		Address     struct{ ID string }
		base        struct {
			Key string `corvid:"id" json:"key"`
		}
		Tagged struct {
			base
			ID int
		}
		Nameless struct{ N int }
	)
	a := app{T: t, Store: clienttest.NewStore(t)}
	var got []string
	for _, entity := range []any{&Person{}, &Category{}, &lineItem{}, &SalesPerson{}, &ShortURL{}, &Address{}, &Tagged{ID: 5}, &Nameless{}} {
		metadata := need(a.save(entity).Metadata(entity))
		got = append(got, metadata.Collection()+" "+metadata.ID()+" "+a.body(metadata.ID()))
	}
	a.equal(got, []string{
		"People people/1 {}", "Categories categories/1 {}", "LineItems LineItems/1 {}", "SalesPeople SalesPeople/1 {}",
		"ShortURLs ShortURLs/1 {}", "Addresses addresses/1 {}", `Taggeds taggeds/1 {"ID":5}`, `Namelesses namelesses/1 {"N":0}`,
	})
}

func TestEveryConventionCanBeReplaced(t *testing.T) {
	everywhere(t, client.Conventions{
		Collection: func(t reflect.Type) string { return "all " + t.Name() },
		IDPrefix:   strings.ToUpper,
		Separator:  ":",
		IDField:    func(reflect.Type) string { return "Boss" },
		TypeName:   func(reflect.Type) string { return "" },
		NewID: func(_ context.Context, request client.IDRequest) (string, error) {
			return request.Prefix + request.Entity.(*User).Name, nil
		},
	}, func(a app) {
		ann := &User{Name: "ann"}
		a.save(ann)
		doc := need(a.Database().Get(a.Context(), "ALL USER:ann"))
		a.equal([]string{ann.Boss, doc.Collection, string(doc.Body), string(doc.Metadata)}, []string{doc.ID, "all User", `{"ID":"","Name":"ann"}`, ""})
		a.equal(names(client.From[User](a.OpenSession()).All(a.Context())), []string{"ann"})
	})
}

type (
	Employee struct {
		ID   int64
		Boss int64
	}
	Device struct{ ID uuid.UUID }
	Seat   struct{ ID Place }
	Place  struct{ Row, Number int }
)

func TestKeysOfOtherTypes(t *testing.T) {
	places := client.Convert(func(p Place) string { return fmt.Sprintf("%d.%d", p.Row, p.Number) }, func(text string) (p Place, err error) {
		_, err = fmt.Sscanf(text, "%d.%d", &p.Row, &p.Number)
		return p, err
	})
	everywhere(t, client.Conventions{Converters: []client.Converter{places}}, func(a app) {
		ctx, device := a.Context(), &Device{}
		a.save(&Employee{}, &Employee{Boss: 1}, device, &Seat{Place{3, 4}})
		s := a.OpenSession()
		a.equal(*need(client.Load[Employee](ctx, s, 2, "Boss(employees/)")), Employee{2, 1})
		a.equal([]any{need(client.Load[Employee](ctx, s, 1)) == need(client.Load[Employee](ctx, s, "employees/1")), s.Requests()}, []any{true, 1})
		a.equal([]any{need(client.Load[Device](ctx, s, device.ID)), a.body("devices/" + device.ID.String())}, []any{device, "{}"})
		a.equal([]any{need(client.Load[Seat](ctx, s, "seats/3.4")).ID, need(client.IDOf[Seat](a.Store, Place{1, 2}))}, []any{Place{3, 4}, "seats/1.2"})
		id := client.FieldOf(func(e *Employee) *int64 { return &e.ID })
		a.equal(need(client.From[Employee](s).Where(id.Is(2)).First(ctx)).Boss, int64(1))

		a.put("employees/7-A", `{}`, "employees/07", `{}`, "others/1", `{}`)
		for _, id := range []string{"employees/7-A", "employees/07", "others/1"} {
			a.fails(api.ErrInvalid, failure(client.Load[Employee](ctx, s, id)))
		}
		a.fails(api.ErrInvalid, failure(client.Load[Employee](ctx, s, 1.5)))
		a.fails(api.ErrInvalid, s.Store(ctx, &Seat{}))
	})
}

func TestIdentitiesWithADash(t *testing.T) {
	everywhere(t, client.Conventions{NewID: client.Identity, Separator: "-"}, func(a app) {
		ann, bob, boss := &User{}, &User{}, &Employee{}
		a.save(ann, bob, boss)
		a.equal([]any{ann.ID, bob.ID, boss.ID, a.body("employees-1")}, []any{"users-1", "users-2", int64(1), `{"Boss":0}`})
	})
}

func TestHiLoRanges(t *testing.T) {
	ctx, folder := t.Context(), "DataDir="+t.TempDir()
	open := func() app { return app{T: t, Store: need(embedded.Open(ctx, folder, client.Conventions{}))} }
	next := func(a app) string {
		user := &User{}
		a.ok(a.OpenSession().Store(ctx, user))
		return user.ID
	}
	holder, guest := open(), open() // the second goes through the first
	holder.equal([]string{next(holder), next(guest), next(holder)}, []string{"users/1", "users/33", "users/2"})
	var seen sync.Map
	var all sync.WaitGroup
	for i := range 8 {
		all.Go(func() {
			for range 50 {
				if id, twice := seen.LoadOrStore(next([]app{holder, guest}[i%2]), ""); twice {
					t.Errorf("%s was given twice", id)
				}
			}
		})
	}
	all.Wait()
	holder.ok(guest.Close())
	holder.ok(holder.Close())

	folder = "DataDir=" + t.TempDir()
	for _, want := range []string{"users/1", "users/2"} {
		a := open()
		a.equal(next(a), want)
		a.ok(a.Close())
	}

	b := app{T: t, Store: need(client.NewStore(ctx, need(node.OpenMemoryWith(node.Options{NodeTag: "B"})), api.DefaultDatabase, client.Conventions{}))}
	b.equal(next(b), "users/1-B")
	b.ok(b.Close())
}
