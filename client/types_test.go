package client_test

import (
	"errors"
	"strings"
	"testing"
	"time"

	"corvid/api"
	"corvid/client"
)

type Stamp struct{ ID, By string }

type notes struct {
	Note  string
	draft string
}

type Box[Content any] struct {
	*Stamp
	notes
	Content Content
	Foreign string `json:"id"`
	Cache   string `json:"-"`
	private string
}

func TestAPatchOrRefreshReplacesOnlyWhatIsStored(t *testing.T) {
	everywhere(t, client.Conventions{}, func(a app) {
		box := &Box[map[string]int]{notes: notes{"n", "d"}, Content: map[string]int{"old": 1}, Foreign: "f", Cache: "c", private: "p"}
		s := a.save(box)
		a.ok(errors.Join(s.Patch(box.ID, "this.Content = {fresh: 2}; this.By = 'me'; delete this.Note", nil), s.SaveChanges(a.Context())))
		want := Box[map[string]int]{&Stamp{"boxes/1", "me"}, notes{"", "d"}, map[string]int{"fresh": 2}, "f", "c", "p"}
		a.equal(*box, want)
		box.Note = "unsaved"
		a.ok(s.Refresh(a.Context(), box))
		a.equal([]any{*box, s.HasChanges()}, []any{want, false})
	})
}

func TestTimesWithoutAZone(t *testing.T) {
	type Trip struct {
		ID    string `json:"-"`
		Text  string
		At    time.Time
		Stops []map[string]*time.Time
	}
	everywhere(t, client.Conventions{}, func(a app) {
		const times = `"at":"1996-07-04T01:02:03.5000000","Stops":[{"a":"1996-07-05","b":null}]}`
		a.put("trips/1", `{"Text":"1996-07-05",`+times, "trips/2", `{"At":"soon"}`)
		s := a.OpenSession()
		trip := need(client.Load[Trip](a.Context(), s, 1))
		a.equal(*trip, Trip{"trips/1", "1996-07-05", time.Date(1996, 7, 4, 1, 2, 3, 5e8, time.UTC),
			[]map[string]*time.Time{{"a": new(time.Date(1996, 7, 5, 0, 0, 0, 0, time.UTC)), "b": nil}}})
		trip.Text = "new"
		a.ok(s.SaveChanges(a.Context()))
		a.equal(a.body("trips/1"), `{"Text":"new",`+times)
		a.fails(api.ErrInvalid, failure(client.Load[Trip](a.Context(), s, 2)))
	})
}

type stars int

func (s *stars) MarshalText() ([]byte, error) { return []byte(strings.Repeat("+", int(*s))), nil }

func TestValuesAreComparedAsTheyAreStored(t *testing.T) {
	type Hotel struct {
		ID    int
		Rooms int `json:"rooms,string"`
		Stars stars
	}
	id := client.FieldOf(func(h *Hotel) *int { return &h.ID })
	rooms := client.FieldOf(func(h *Hotel) *int { return &h.Rooms })
	rating := client.FieldOf(func(h *Hotel) *stars { return &h.Stars })
	everywhere(t, client.Conventions{}, func(a app) {
		ctx, s := a.Context(), a.save(&Hotel{Rooms: 9, Stars: 2}, &Hotel{Rooms: 10, Stars: 3})
		a.ok(a.DefineIndexes(ctx, api.IndexDefinition{Name: "Hotels", Maps: []string{"from h in docs.Hotels select new { h.rooms, h.Stars }"}}))
		for _, hotels := range []client.Query[Hotel]{client.From[Hotel](s), client.FromIndex[Hotel](s, "Hotels").WaitForIndex(time.Minute)} {
			for _, condition := range []client.Condition[Hotel]{rooms.Is(9), rooms.In(8, 9), rooms.IsNot(10), rating.Is(2), rating.In(2), id.Is(1)} {
				found := need(hotels.Where(condition).All(ctx))
				a.equal(found, []*Hotel{{1, 9, 2}})
			}
			for _, bySize := range []client.Query[Hotel]{hotels.Where(rooms.Above(9)), hotels.Where(id.Between(2, 10)), hotels.OrderBy(rooms.Ascending())} {
				a.fails(api.ErrInvalid, failure(bySize.All(ctx)))
			}
		}
	})
}

type (
	forest []*forest
	Branch struct {
		Name   string
		Up     *Branch
		Pair   [2]*Branch
		Forest forest
	}
)

func TestFieldsOfRecursiveTypes(t *testing.T) {
	far := client.FieldOf(func(b *Branch) *string { return &b.Up.Up.Pair[0].Up.Name })
	outside := client.FieldOf(func(*Branch) *string { return new(string) })
	everywhere(t, client.Conventions{}, func(a app) {
		s := a.save(&Branch{}, &Branch{Up: &Branch{Up: &Branch{Pair: [2]*Branch{1: {Up: &Branch{Name: "far"}}}}}})
		a.equal(need(client.From[Branch](s).Where(far.Is("far")).Count(a.Context())), 1)
		a.fails(api.ErrInvalid, failure(client.From[Branch](s).Where(outside.Exists()).Count(a.Context())))
	})
}

type Bomb struct{ ID string }

func (*Bomb) UnmarshalJSON([]byte) error { panic("the application's own") }

func TestAnUnmarshalersPanicReachesTheCaller(t *testing.T) {
	everywhere(t, client.Conventions{}, func(a app) {
		a.put("bombs/1", `{}`)
		bombs := client.From[Bomb](a.OpenSession())
		for _, read := range []func(){
			func() { need(bombs.All(a.Context())) },
			func() { bombs.Stream(a.Context())(func(client.Item[Bomb], error) bool { return true }) },
		} {
			func() {
				defer func() { a.equal(recover(), "the application's own") }()
				read()
			}()
		}
	})
}

func TestTypesThatCannotBeTracked(t *testing.T) {
	type Marker struct{}
	everywhere(t, client.Conventions{}, func(a app) {
		a.put("users/a", `{}`)
		ctx, s := a.Context(), a.OpenSession()
		a.fails(api.ErrInvalid, s.Store(ctx, &Marker{}))
		a.fails(api.ErrInvalid, failure(client.Load[Marker](ctx, s, "users/a")))
		a.fails(api.ErrInvalid, failure(client.Load[*User](ctx, s, "users/a")))
	})
}
