package client_test

import (
	"fmt"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"corvid/api"
	"corvid/client"
	"corvid/client/clienttest"
)

var (
	userID   = client.FieldOf(func(u *User) *string { return &u.ID })
	userName = client.FieldOf(func(u *User) *string { return &u.Name })
	userAge  = client.FieldOf(func(u *User) *int { return &u.Age })
	userTag  = client.FieldOf(func(u *User) *string { return &u.Tags[0] })
)

func (a app) people() {
	a.save(&User{Name: "Ann Lee", Age: 9, Tags: []string{"a", "b"}}, &User{Name: "Bob Lee", Age: 40, Tags: []string{"b"}}, &User{Name: "x' or true //", Age: 100})
}

func TestBuilder(t *testing.T) {
	everywhere(t, client.Conventions{}, func(a app) {
		a.people()
		const ann, bob, odd = "Ann Lee", "Bob Lee", "x' or true //"
		ctx, users := a.Context(), client.From[User](a.OpenSession())
		for i, c := range []struct {
			where client.Condition[User]
			want  []string
		}{
			{userName.Is("ann lee"), []string{ann}},
			{userName.Is(odd), []string{odd}},
			{client.Exact(userName.Is("ann lee")), nil},
			{userName.IsNot(ann), []string{bob, odd}},
			{userAge.Below(40), []string{ann}},
			{userAge.AtMost(40), []string{ann, bob}},
			{userAge.Above(40), []string{odd}},
			{userAge.AtLeast(40), []string{bob, odd}},
			{userAge.Between(9, 40), []string{ann, bob}},
			{userAge.In(9, 100), []string{ann, odd}},
			{userAge.In(), nil},
			{userTag.Is("b"), []string{ann, bob}},
			{userTag.HasAll("a", "b"), []string{ann}},
			{userTag.Exists(), []string{ann, bob}},
			{userName.StartsWith("b"), []string{bob}},
			{userName.EndsWith("LEE"), []string{ann, bob}},
			{userName.Search("ann bob"), []string{ann, bob}},
			{userName.SearchAll("lee bo*"), []string{bob}},
			{userID.In("users/2", "users/3"), []string{bob, odd}},
			{client.Not(client.Or(userAge.Is(9), userAge.Is(100))), []string{bob}},
			{client.And(client.Or(userAge.Is(9), userAge.Is(40)), userTag.Is("a")), []string{ann}},
			{client.FieldNamed[User, int]("a' or true or 'b").Is(1), nil},
		} {
			if got := names(users.Where(c.where).OrderBy(userAge.Ascending()).All(ctx)); !slices.Equal(got, c.want) {
				a.Errorf("condition %d found %q", i, got)
			}
		}

		var stats api.QueryResult
		page := users.OrderBy(userAge.Descending(), userName.Ascending()).Skip(1).Take(1).Stats(&stats)
		a.equal([]any{names(page.All(ctx)), stats.Total, need(page.Count(ctx)), need(page.First(ctx)).Name}, []any{[]string{bob}, 3, 3, bob})
		a.equal(names(users.Take(0).All(ctx)), []string{})
		a.fails(api.ErrNotFound, failure(users.Where(userAge.Is(1)).First(ctx)))
		for _, bad := range []client.Query[User]{
			users.Skip(-1), users.Where(client.Condition[User]{}), users.Where(client.Field[User, int]{}.Is(1)),
			users.Where(client.FieldOf(func(*User) *int { return new(int) }).Is(1)),
			users.Where(client.FieldOf(func(u *User) *string { return &u.Tags[1] }).Is("")),
			client.FromText[User](a.OpenSession(), "Users", nil).Where(userAge.Is(1)), client.FromText[User](a.OpenSession(), "", nil),
		} {
			a.fails(api.ErrInvalid, failure(bad.All(ctx)))
		}
	})
}

func TestProjectionsAndText(t *testing.T) {
	everywhere(t, client.Conventions{}, func(a app) {
		a.people()
		a.put("orders/1", `{"Buyer":"users/1","ShipTo":{"City":"Lyon"},"Lines":[{"Product":"tea"},{"Product":"jam"}]}`, "orders/2", `{"Lines":[]}`)
		type summary struct {
			ID, Buyer, City string
			Products        []string
		}
		ctx, s := a.Context(), a.OpenSession()
		city := client.FieldOf(func(o *Order) *string { return &o.ShipTo.City })
		product := client.FieldOf(func(o *Order) *string { return &o.Lines[0].Product })
		a.equal(need(client.Project[summary](client.From[Order](s).Where(product.Is("jam")), city.As("City"), product.As("Products")).All(ctx)),
			[]*summary{{"orders/1", "users/1", "Lyon", []string{"tea", "jam"}}})
		a.equal(s.IsLoaded("orders/1"), false)

		for _, text := range []string{"Users.Where(u => u.Age > $age).OrderBy(u => u.Age)", "from Users where Age > $age order by Age as double"} {
			older := client.FromText[User](s, text, client.Params{"age": 10})
			a.equal([]any{names(older.Take(1).All(ctx)), need(older.Count(ctx)), need(older.First(ctx)).ID}, []any{[]string{"Bob Lee"}, 2, "users/2"})
		}
		a.equal(*need(client.FromText[int](s, "Users.Count()", nil).First(ctx)), 3)
	})
}

func TestIndexesAndTransformers(t *testing.T) {
	everywhere(t, client.Conventions{}, func(a app) {
		ctx, s := a.Context(), a.OpenSession()
		index := api.IndexDefinition{
			Name: "Users/By 'Words'", Maps: []string{"from u in docs.Users select new { Words = u.Name, u.Age }"},
			Fields: map[string]api.FieldOptions{"Words": {Indexing: api.IndexingSearch}},
		}
		a.ok(a.DefineIndexes(ctx, index))
		a.people()
		var stats api.QueryResult
		found := client.FromIndex[User](s, index.Name).Where(client.FieldNamed[User, string]("Words").Search("bob lee")).OrderBy(client.ByScore[User]()).Stats(&stats)
		a.equal([]any{names(found.WaitForIndex(time.Minute).All(ctx)), stats.Index, stats.Stale}, []any{[]string{"Bob Lee", "Ann Lee"}, index.Name, false})

		a.ok(a.Database().ControlIndex(ctx, index.Name, api.PauseIndex))
		a.ok(a.DefineIndexes(ctx, index))
		a.save(&User{Name: "Cy Lee"})
		a.equal([]any{need(found.Count(ctx)), stats.Stale}, []any{2, true})
		a.fails(api.ErrStale, failure(found.WaitForIndex(time.Millisecond).All(ctx)))
		a.fails(api.ErrInvalid, a.DefineIndexes(ctx, api.IndexDefinition{Name: "Bad", Maps: []string{"from"}}))

		greeter := api.Transformer{Name: "Greet", Source: `from u in results select new { Name = Parameter("Word") + " " + u.Name }`}
		if a.ravenDB {
			a.fails(api.ErrUnavailable, a.DefineTransformers(ctx, greeter))
			return
		}
		a.ok(a.DefineTransformers(ctx, greeter, greeter))
		word := client.Params{"Word": "Hi"}
		a.equal(names(client.LoadTransformed[User](ctx, s, "Greet", word, "users/2", "users/404", "users/1")), []string{"Hi Bob Lee", "Hi Ann Lee"})
		a.equal(names(client.Transform[User](client.From[User](s).Where(userAge.Is(9)), "Greet", word).All(ctx)), []string{"Hi Ann Lee"})
	})
}

func TestPatchAndDeleteByQuery(t *testing.T) {
	everywhere(t, client.Conventions{}, func(a app) {
		a.people()
		ctx, users := a.Context(), client.From[User](a.OpenSession())
		a.equal(need(users.Where(userTag.Is("b")).Patch(ctx, "this.Age += $p0", client.Params{"p0": 1})).Matched, 2)
		a.fails(api.ErrInvalid, failure(users.Take(1).Delete(ctx)))
		a.equal(need(users.Where(userAge.In(10, 100)).Delete(ctx)).Matched, 2)
		a.equal(need(users.All(ctx)), []*User{{ID: "users/2", Name: "Bob Lee", Age: 41, Tags: []string{"b"}}})
	})
}

func TestBulkInsertAndStreams(t *testing.T) {
	everywhere(t, client.Conventions{}, func(a app) {
		const count = 4500
		ctx, s := a.Context(), a.OpenSession()
		a.equal(need(client.BulkInsert(ctx, a.Store, func(yield func(*User) bool) {
			for i := 0; i < count && yield(&User{Name: fmt.Sprint(i + 1), Age: i + 1}); i++ {
			}
		})), count)
		sum := func(items func(func(client.Item[User], error) bool)) (total int) {
			for item, err := range items {
				a.ok(err)
				a.equal([]string{item.Value.ID, item.Document.ID}, []string{"users/" + item.Value.Name, item.Value.ID})
				total += item.Value.Age
			}
			return total
		}
		a.equal(sum(client.StreamStartingWith[User](ctx, s, api.PrefixRequest{Prefix: "users/"})), count*(count+1)/2)
		a.equal(sum(client.From[User](s).Where(userAge.AtMost(1000)).Stream(ctx)), 500_500)
		a.equal(s.IsLoaded("users/1"), false)

		some := api.PrefixRequest{Prefix: "users/", Matches: "1*|2*", Exclude: "*0", StartAfter: "users/11", Skip: 3, Limit: 512}
		listed := need(client.LoadStartingWith[User](ctx, s, some))
		a.equal([]any{len(listed), listed[0].ID, listed[0] == a.user(s, "users/1104")}, []any{512, "users/1104", true})
		for _, user := range listed[1:] {
			listed[0].Age += user.Age
		}
		a.equal(sum(client.StreamStartingWith[User](ctx, s, some)), listed[0].Age)

		for item, err := range client.From[User](s).Stream(ctx) {
			a.ok(err)
			a.ok(failure(a.Database().Delete(ctx, api.Delete{ID: item.Value.ID})))
			break
		}
		for _, err := range client.FromText[User](s, "Users.Where(", nil).Stream(ctx) {
			a.fails(api.ErrInvalid, err)
		}
		if a.ravenDB {
			return
		}
		var changes []client.Item[User]
		for item, err := range client.StreamSince[User](ctx, s, need(a.Database().Get(ctx, "users/4000")).Etag) {
			changes = append(changes, need(item, err))
		}
		a.equal([]any{len(changes), changes[0].Value.Age, changes[500].Document.ID, changes[500].Value == nil}, []any{501, 4001, "users/1", true})
	})
}

func TestWatch(t *testing.T) {
	everywhere(t, client.Conventions{}, func(a app) {
		changes := need(a.Watch(a.Context(), client.WatchFilter{Collection: "users", IDPrefix: "Users/A"}))
		a.put("orders/a", `{}`, "users/b", `{}`, "users/a1", `{}`)
		for change, err := range changes {
			a.equal(need(change, err).ID, "users/a1")
			return
		}
		a.Fatal("the watch ended")
	})
}

func TestExportAndImport(t *testing.T) {
	everywhere(t, client.Conventions{}, func(a app) {
		a.people()
		ctx, path := a.Context(), filepath.Join(a.TempDir(), "shop.ravendbdump")
		a.fails(api.ErrInvalid, failure(a.ExportFile(ctx, path+".txt", api.ExportRequest{})))
		need(a.ExportFile(ctx, path, api.ExportRequest{}))
		other := clienttest.NewStore(a.T)
		need(other.ImportFile(ctx, path, api.ImportRequest{}))
		a.equal(need(client.From[User](other.OpenSession()).OrderBy(userAge.Ascending()).All(ctx)), need(client.From[User](a.OpenSession()).All(ctx)))
	})
}
