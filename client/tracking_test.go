package client_test

import (
	"errors"
	"testing"

	"corvid/api"
	"corvid/client"
)

func TestAStaleEditFailsEvenIfItChangesNothing(t *testing.T) {
	everywhere(t, client.Conventions{}, func(a app) {
		a.put("users/a", `{"Name":"waiting"}`)
		shown := need(a.Database().Get(a.Context(), "users/a")).ChangeVector
		approve := func() error {
			s := a.OpenSession()
			user := a.user(s, "users/a")
			user.Name = "approved"
			return errors.Join(s.StoreIfMatch(a.Context(), user, shown), s.SaveChanges(a.Context()))
		}
		a.ok(approve())
		a.fails(api.ErrConcurrency, approve())
	})
}

func TestWhatIsDeletedStaysOutOfTheSession(t *testing.T) {
	everywhere(t, client.Conventions{}, func(a app) {
		a.put("users/a", `{"Name":"A"}`, "users/b", `{"Name":"B"}`)
		ctx, s := a.Context(), a.OpenSession()
		s.DeleteByID("users/a")
		other := &User{ID: "users/a"}
		a.ok(s.Store(ctx, other))
		s.Evict(other)
		a.fails(api.ErrNotFound, failure(client.Load[User](ctx, s, "users/a")))
		bob := need(client.From[User](s).First(ctx))
		a.equal(need(client.FromText[User](s, "from Users", nil).First(ctx)).Name, "B")

		a.ok(errors.Join(s.Patch(bob.ID, "this.Name = 'B'", nil), s.SaveChanges(ctx)))
		a.equal(a.user(s, bob.ID) == bob, true)
		a.ok(errors.Join(s.Patch(bob.ID, "del(id(this))", nil), s.SaveChanges(ctx)))
		bob.Age++
		a.ok(s.SaveChanges(ctx))
		a.fails(api.ErrNotFound, failure(client.Load[User](ctx, s, "users/b")))
	})
}

func TestAScriptsParameterCannotChangeWhatItsQueryFinds(t *testing.T) {
	everywhere(t, client.Conventions{}, func(a app) {
		a.put("users/b", `{"Name":"B"}`)
		query := client.FromText[User](a.OpenSession(), "from Users where Name = $name", client.Params{"name": "A"})
		a.fails(api.ErrInvalid, failure(query.Patch(a.Context(), "this.Boss = $name", client.Params{"name": "B"})))
		a.equal(a.body("users/b"), `{"Name":"B"}`)
	})
}

func TestBulkInsertRefusesAReusedStruct(t *testing.T) {
	everywhere(t, client.Conventions{}, func(a app) {
		var user User
		a.fails(api.ErrInvalid, failure(client.BulkInsert(a.Context(), a.Store, func(yield func(*User) bool) {
			for user.Age < 3 && yield(&user) {
				user.Age++
			}
		})))
	})
}
