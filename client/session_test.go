package client_test

import (
	"context"
	"errors"
	"io"
	"strings"
	"testing"

	"corvid/api"
	"corvid/client"
	"corvid/internal/demo"
)

func TestStoreLoadDelete(t *testing.T) {
	everywhere(t, client.Conventions{}, func(a app) {
		ctx, s := a.Context(), a.OpenSession()
		ann, bob := &User{Name: "Ann <&>"}, &User{ID: "users/Bob", Name: "Bob"}
		a.ok(errors.Join(s.Store(ctx, ann), s.Store(ctx, bob), s.Store(ctx, ann)))
		a.equal([]any{ann.ID, a.body("users/1"), s.HasChanges()}, []any{"users/1", "", true})
		a.ok(errors.Join(s.SaveChanges(ctx), s.SaveChanges(ctx)))
		a.equal([]any{a.body("users/1"), s.Requests(), s.HasChanges()}, []any{`{"Name":"Ann <&>"}`, 1, false})
		a.equal(string(need(a.Database().Get(ctx, "users/1")).Metadata), `{"Raven-Go-Type":"client_test.User"}`)

		s = a.OpenSession()
		loaded := a.user(s, "USERS/BOB")
		a.equal(loaded, bob)
		a.ok(s.Delete(loaded))
		s.DeleteByID("users/1")
		s.DeleteByID("users/404")
		a.fails(api.ErrNotFound, failure(client.Load[User](ctx, s, "users/1")))
		a.equal(names(client.From[User](s).All(ctx)), []string{})
		a.ok(s.SaveChanges(ctx))
		a.equal([]any{a.body("users/1"), a.body("users/bob"), s.Requests()}, []any{"", "", 3})
	})
}

func TestASaveIsAllOrNothingAndCanBeRepeated(t *testing.T) {
	everywhere(t, client.Conventions{OptimisticConcurrency: true}, func(a app) {
		a.put("users/a", `{"Name":"A"}`, "users/b", `{"Name":"B"}`)
		ctx, s := a.Context(), a.OpenSession()
		first, second := a.user(s, "users/a"), a.user(s, "users/b")
		first.Age, second.Age = 1, 2
		a.ok(s.Attach(first, "note", "text/plain", strings.NewReader("whole")))
		a.put("users/b", `{"Name":"Bea"}`)
		err := s.SaveChanges(ctx)
		lost, _ := errors.AsType[*api.ConcurrencyError](err)
		a.equal([]string{lost.ID, a.body("users/a")}, []string{"users/b", `{"Name":"A"}`})

		a.ok(s.Refresh(ctx, second))
		a.equal(*second, User{ID: "users/b", Name: "Bea"})
		second.Age = 3
		a.ok(s.SaveChanges(ctx))
		a.equal([]string{a.body("users/a"), a.body("users/b")}, []string{`{"Name":"A","Age":1}`, `{"Name":"Bea","Age":3}`})
		a.equal(a.attachment("users/a", "note"), "whole")

		first.Age++ // the session knows the vector that the attachment gave it
		a.ok(s.SaveChanges(ctx))
	})
}

func (a app) attachment(id, name string) string {
	_, content, err := a.OpenSession().OpenAttachment(a.Context(), id, name)
	a.ok(err)
	defer content.Close()
	return string(need(io.ReadAll(content)))
}

func TestWhatIsChecked(t *testing.T) {
	everywhere(t, client.Conventions{}, func(a app) {
		ctx := a.Context()
		for _, c := range []struct {
			change  func(*client.Session, *User) error
			checked bool // without optimistic concurrency too
		}{
			{func(_ *client.Session, u *User) error { u.Age++; return nil }, false},
			{func(s *client.Session, u *User) error { return s.Delete(u) }, false},
			{func(s *client.Session, u *User) error { return s.Attach(u, "a", "", strings.NewReader("a")) }, false},
			{func(s *client.Session, u *User) error { s.Evict(u); return s.Store(ctx, u) }, false},
			{func(s *client.Session, u *User) error {
				vector := need(s.Metadata(u)).ChangeVector()
				s.Evict(u)
				return s.StoreIfMatch(ctx, u, vector)
			}, true},
		} {
			for _, optimistic := range []bool{false, true} {
				a.put("users/a", `{"Name":"A"}`)
				s := a.OpenSession()
				s.OptimisticConcurrency = optimistic
				a.ok(c.change(s, a.user(s, "users/a")))
				a.put("users/a", `{"Name":"Other"}`)
				if err := s.SaveChanges(ctx); optimistic || c.checked {
					a.fails(api.ErrConcurrency, err)
				} else {
					a.ok(err)
				}
			}
		}

		a.put("users/1", `{"Name":"Imported"}`)
		s := a.OpenSession()
		a.ok(s.Store(ctx, &User{Name: "New"}))
		a.fails(api.ErrConcurrency, s.SaveChanges(ctx))
	})
}

func TestIdentityMap(t *testing.T) {
	everywhere(t, client.Conventions{}, func(a app) {
		a.put("users/a", `{"Name":"A"}`, "users/b", `{"Name":"B"}`)
		ctx, s := a.Context(), a.OpenSession()
		ann := a.user(s, "users/a")
		for range 2 {
			a.fails(api.ErrNotFound, failure(client.Load[User](ctx, s, "users/x")))
		}
		a.equal([]any{a.user(s, "Users/A") == ann, s.Requests(), s.IsLoaded("users/X"), s.IsLoaded("users/b")}, []any{true, 2, true, false})
		many := need(client.LoadMany[User](ctx, s, []string{"users/b", "users/y", "users/a", "users/b"}))
		a.equal([]any{many[0].Name, many[1] == nil, many[2] == ann, many[3] == many[0], s.Requests()}, []any{"B", true, true, true, 3})
		a.equal(need(client.From[User](s).First(ctx)) == ann, true)

		a.fails(api.ErrInvalid, failure(client.Load[Order](ctx, s, "users/a")))
		a.fails(api.ErrInvalid, s.Store(ctx, &User{ID: "users/A"}))
		ann.Name = "never saved"
		s.Evict(ann)
		a.ok(s.Delete(many[0]))
		s.Evict(many[0])
		a.equal([]any{s.HasChanges(), a.user(s, "users/a").Name, a.user(s, "users/b").Name}, []any{false, "A", "B"})
	})
}

func TestOnlyChangesAreSavedAndUnknownFieldsStay(t *testing.T) {
	everywhere(t, client.Conventions{}, func(a app) {
		a.put("orders/a", `{"Note":1.10,"Id":7,"buyer":"x","Lines":[{"Product":"tea","Quantity":1,"Tax":1e3},{"Product":"jam","Quantity":2,"Tax":9007199254740993}],"@metadata":{"Mine":1.0}}`,
			"orders/b", `{"Unknown":true}`)
		ctx, s := a.Context(), a.OpenSession()
		orders := need(client.From[Order](s).All(ctx))
		before := need(s.Metadata(orders[1])).ChangeVector()
		a.equal(s.HasChanges(), false)
		order := orders[0]
		order.Buyer, order.Lines = "y", []Line{{"new", 9}, {"jam", 3}, order.Lines[0]}
		a.ok(s.SaveChanges(ctx))
		a.equal(a.body("orders/a"), `{"Note":1.10,"Id":7,"buyer":"y","Lines":[{"Product":"new","Quantity":9},{"Product":"jam","Quantity":3,"Tax":9007199254740993},{"Product":"tea","Quantity":1,"Tax":1e3}]}`)
		order.Lines = order.Lines[2:]
		a.ok(s.SaveChanges(ctx))
		a.equal(a.body("orders/a"), `{"Note":1.10,"Id":7,"buyer":"y","Lines":[{"Product":"tea","Quantity":1,"Tax":1e3}]}`)
		a.equal(string(need(a.Database().Get(ctx, "orders/a")).Metadata), `{"Mine":1.0}`)
		a.equal(need(a.Database().Get(ctx, "orders/b")).ChangeVector, before)
	})
}

func TestMetadata(t *testing.T) {
	everywhere(t, client.Conventions{}, func(a app) {
		ctx, ann := a.Context(), &User{}
		s := a.save(ann)
		metadata := need(s.Metadata(ann))
		a.fails(api.ErrInvalid, metadata.Set("@id", "other"))
		a.fails(api.ErrInvalid, metadata.Set("@flags", 1))
		a.ok(metadata.Set("Owners", []string{"me"}))
		metadata.Remove(client.TypeMember)
		a.ok(s.SaveChanges(ctx))

		s = a.OpenSession()
		again := need(s.Metadata(a.user(s, ann.ID)))
		var owners []string
		a.ok(again.Get("Owners", &owners))
		a.fails(api.ErrNotFound, again.Get(client.TypeMember, new(string)))
		a.equal([]any{owners, again.ID(), again.Collection(), again.ChangeVector(), again.LastModified().Equal(metadata.LastModified())},
			[]any{[]string{"me"}, "users/1", "Users", metadata.ChangeVector(), true})
	})
}

func TestIncludes(t *testing.T) {
	everywhere(t, client.Conventions{}, func(a app) {
		a.put("users/a", `{"Name":"A"}`, "users/b", `{"Name":"B"}`, "users/c", `{"Name":"C"}`,
			"orders/1", `{"Buyer":"users/a","Lines":[{"Product":"users/b"},{"Product":"users/gone"},{"Product":"users/c"}]}`)
		ctx, paths := a.Context(), []client.Include{"Buyer", "Lines[].Product"}
		for wanted, load := range []func(*client.Session) error{
			1: func(s *client.Session) error { return failure(client.Load[Order](ctx, s, "orders/1", paths...)) },
			0: func(s *client.Session) error { return failure(client.From[Order](s).Include(paths...).All(ctx)) },
			2: func(s *client.Session) error {
				return errors.Join(failure(client.Load[Order](ctx, s, "orders/1")),
					failure(client.Load[Order](ctx, s, "orders/1", paths...)), failure(client.Load[Order](ctx, s, "orders/1", paths...)))
			},
		} {
			s := a.OpenSession()
			a.ok(load(s))
			a.equal(names(client.LoadMany[User](ctx, s, []string{"users/a", "users/b", "users/c"})), []string{"A", "B", "C"})
			a.fails(api.ErrNotFound, failure(client.Load[User](ctx, s, "users/gone")))
			a.equal(s.Requests(), max(wanted, 1))
		}
	})
}

func TestPatchesAndAttachmentsGoWithTheSave(t *testing.T) {
	everywhere(t, client.Conventions{NewID: client.Identity, OptimisticConcurrency: true}, func(a app) {
		ctx, s := a.Context(), a.OpenSession()
		ann, bob := &User{Name: "Ann"}, &User{Name: "Bob"}
		a.ok(errors.Join(s.Store(ctx, ann), s.Store(ctx, bob),
			s.Attach(ann, "a.txt", "text/plain", strings.NewReader("of Ann")), s.Attach(bob, "a.txt", "", strings.NewReader("of Bob"))))
		a.equal([]string{ann.ID, need(s.Metadata(ann)).ID()}, []string{"", ""})
		a.ok(s.SaveChanges(ctx))
		a.equal([]string{ann.ID, bob.ID, a.attachment(ann.ID, "a.txt"), a.attachment(bob.ID, "a.txt")}, []string{"users/1", "users/2", "of Ann", "of Bob"})
		a.equal(need(s.Metadata(ann)).Attachments(), need(a.Database().Get(ctx, ann.ID)).Attachments)

		ann.Age = 1
		a.ok(errors.Join(s.Patch(ann.ID, "this.Age += $by; this.Name = $name", client.Params{"by": 4, "name": `'); del(id(this)) //`}), s.Detach(bob, "A.TXT")))
		a.ok(s.SaveChanges(ctx))
		a.equal(*ann, User{ID: "users/1", Name: `'); del(id(this)) //`, Age: 5})
		a.equal([]any{s.HasChanges(), len(need(s.Metadata(bob)).Attachments()), s.Requests()}, []any{false, 0, 2})

		a.ok(s.Attach(bob, "once", "", io.MultiReader(strings.NewReader("cannot seek"))))
		a.ok(s.Patch(ann.ID, "throw 'no'", nil))
		a.fails(api.ErrInvalid, s.SaveChanges(ctx))
		if err := s.SaveChanges(ctx); err == nil || !strings.Contains(err.Error(), "cannot be read again") {
			a.Fatal(err)
		}
	})
}

func TestMisuseIsAnError(t *testing.T) {
	everywhere(t, client.Conventions{}, func(a app) {
		a.put("users/odd", `{"Age":"old"}`)
		ctx, ann := a.Context(), &User{}
		s := a.save(ann)
		for _, entity := range []any{nil, User{}, (*User)(nil), new(int), map[string]int{}, &struct{ A int }{}} {
			a.fails(api.ErrInvalid, s.Store(ctx, entity))
			a.fails(api.ErrInvalid, s.Delete(entity))
			s.Evict(entity)
		}
		if _, err := client.Load[User](ctx, s, "users/odd"); err == nil || !strings.Contains(err.Error(), `"users/odd" does not fit client_test.User`) {
			a.Fatal(err)
		}
		ann.ID = "users/other"
		a.fails(api.ErrInvalid, s.SaveChanges(ctx))
	})
}

func TestAConflictCarriesItsVersions(t *testing.T) {
	ctx := t.Context()
	pair := need(demo.Start(ctx, func(context.Context, api.Peer) (api.Backend, error) { return nil, api.ErrUnreachable }))
	office, _ := pair.Node(demo.Office)
	a := app{T: t, Store: need(client.NewStore(ctx, office, api.DefaultDatabase, client.Conventions{}))}
	t.Cleanup(func() { a.ok(pair.Close()) })
	type loose = map[string]any
	a.put("refs/1", `{"To":"orders/899-A"}`)
	s := a.OpenSession()
	need(client.Load[loose](ctx, s, "refs/1", "To"))
	_, err := client.Load[loose](ctx, s, "orders/899-A")
	conflict, _ := errors.AsType[*api.ConflictError](err)
	a.equal(len(conflict.Conflict.Versions), 2)

	// A query shows one side, and saving that must not drop the other.
	side := need(client.FromText[loose](s, "from Orders where id() = $id", client.Params{"id": "orders/899-A"}).First(ctx))
	(*side)["Freight"] = 1
	a.fails(api.ErrConcurrency, s.SaveChanges(ctx))
}
