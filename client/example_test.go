package client_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log"
	"strings"
	"time"

	"corvid/api"
	"corvid/client"
	"corvid/client/embedded"
)

// check keeps the examples short. A program would return the error.
func check(err error) {
	if err != nil {
		log.Panic(err)
	}
}

func Example_bookmarks() {
	type Bookmark struct {
		ID      string
		Title   string
		Tags    []string
		Created time.Time
	}
	tag := client.FieldOf(func(b *Bookmark) *string { return &b.Tags[0] })
	created := client.FieldOf(func(b *Bookmark) *time.Time { return &b.Created })

	ctx := context.Background()
	store, err := embedded.Open(ctx, "Memory=true", client.Conventions{})
	check(err)
	defer func() { check(store.Close()) }()

	session := store.OpenSession()
	for i, title := range []string{"Effective Go", "A sourdough loaf", "Generics", "Knots", "Iterators"} {
		bookmark := &Bookmark{Title: title, Created: time.Now().AddDate(0, 0, 2*i-8)}
		if i%2 == 0 {
			bookmark.Tags = []string{"reading", "go"}
		}
		check(session.Store(ctx, bookmark))
	}
	check(session.SaveChanges(ctx))

	session = store.OpenSession()
	bookmark, err := client.Load[Bookmark](ctx, session, "bookmarks/2")
	check(err)
	bookmark.Title = "Rye bread"
	session.DeleteByID("bookmarks/4")
	check(session.SaveChanges(ctx))

	show := func(heading string, query client.Query[Bookmark]) {
		bookmarks, err := query.All(ctx)
		check(err)
		var titles []string
		for _, bookmark := range bookmarks {
			titles = append(titles, bookmark.Title)
		}
		fmt.Printf("%s: %s\n", heading, strings.Join(titles, ", "))
	}
	newest := client.From[Bookmark](store.OpenSession()).OrderBy(created.Descending())
	show("page 1", newest.Take(3))
	show("page 2", newest.Skip(3).Take(3))
	show("tagged go", newest.Where(tag.Is("go")))
	show("last five days", newest.Where(created.Above(time.Now().AddDate(0, 0, -5))))
	// Output:
	// page 1: Iterators, Generics, Rye bread
	// page 2: Effective Go
	// tagged go: Iterators, Generics, Effective Go
	// last five days: Iterators, Generics
}

func Example_tasks() {
	type Person struct{ ID, Name string }
	type Task struct{ ID, Title, AssignedTo, CreatedBy string }

	ctx := context.Background()
	store, err := embedded.Open(ctx, "Memory=true", client.Conventions{})
	check(err)
	defer func() { check(store.Close()) }()

	// Store gives an id at once, so a task can refer to people who are not saved yet.
	session := store.OpenSession()
	cook, owner := &Person{Name: "The cook"}, &Person{Name: "The owner"}
	check(session.Store(ctx, cook))
	check(session.Store(ctx, owner))
	check(session.Store(ctx, &Task{Title: "Bake bread", AssignedTo: cook.ID, CreatedBy: owner.ID}))
	check(session.SaveChanges(ctx))
	fmt.Println("requests to save:", session.Requests())

	session = store.OpenSession()
	task, err := client.Load[Task](ctx, session, "tasks/1", "AssignedTo", "CreatedBy")
	check(err)
	assignee, err := client.Load[Person](ctx, session, task.AssignedTo)
	check(err)
	creator, err := client.Load[Person](ctx, session, task.CreatedBy)
	check(err)
	fmt.Println(task.Title, *assignee, *creator)
	fmt.Println("requests to load:", session.Requests())
	// Output:
	// requests to save: 1
	// Bake bread {people/1 The cook} {people/2 The owner}
	// requests to load: 1
}

func Example_upload() {
	type Upload struct{ ID, FileName string }

	ctx := context.Background()
	store, err := embedded.Open(ctx, "Memory=true", client.Conventions{})
	check(err)
	defer func() { check(store.Close()) }()

	// The document and its attachment are saved together, or not at all.
	session := store.OpenSession()
	upload := &Upload{FileName: "notes.txt"}
	check(session.Store(ctx, upload))
	metadata, err := session.Metadata(upload)
	check(err)
	check(metadata.Set("Uploaded-From", "192.0.2.7"))
	check(session.Attach(upload, "content", "text/plain", strings.NewReader("Buy flour.")))
	check(session.SaveChanges(ctx))

	session = store.OpenSession()
	upload, err = client.Load[Upload](ctx, session, upload.ID)
	check(err)
	metadata, err = session.Metadata(upload)
	check(err)
	var from string
	check(metadata.Get("Uploaded-From", &from))
	attachment, content, err := session.OpenAttachment(ctx, upload.ID, "content")
	check(err)
	defer content.Close()
	text, err := io.ReadAll(content)
	check(err)
	fmt.Printf("%s: %s from %s, %s, %d bytes: %s\n", upload.ID, upload.FileName, from, attachment.ContentType, attachment.Size, text)
	// Output:
	// uploads/1: notes.txt from 192.0.2.7, text/plain, 10 bytes: Buy flour.
}

func Example_approval() {
	type Transition struct{ From, Action, To string }
	type Workflow struct {
		ID          string
		States      []string
		Transitions []Transition
	}
	type Request struct{ ID, Workflow, State, DecidedBy string }

	ctx := context.Background()
	store, err := embedded.Open(ctx, "Memory=true", client.Conventions{OptimisticConcurrency: true})
	check(err)
	defer func() { check(store.Close()) }()

	session := store.OpenSession()
	check(session.Store(ctx, &Workflow{
		ID: "workflows/purchase", States: []string{"open", "approved", "refused"},
		Transitions: []Transition{{"open", "approve", "approved"}, {"open", "refuse", "refused"}},
	}))
	check(session.Store(ctx, &Request{Workflow: "workflows/purchase", State: "open"}))
	check(session.SaveChanges(ctx))

	act := func(session *client.Session, action, by string) error {
		request, err := client.Load[Request](ctx, session, "requests/1", "Workflow")
		check(err)
		workflow, err := client.Load[Workflow](ctx, session, request.Workflow)
		check(err)
		for _, transition := range workflow.Transitions {
			if transition.From == request.State && transition.Action == action {
				request.State, request.DecidedBy = transition.To, by
				return nil
			}
		}
		return fmt.Errorf("cannot %s a request that is %s", action, request.State)
	}

	// Both see an open request, and save at the same time.
	saved := make(chan error)
	sessions := map[string]*client.Session{"finance": store.OpenSession(), "legal": store.OpenSession()}
	for by, session := range sessions {
		check(act(session, "approve", by))
	}
	for _, session := range sessions {
		go func() { saved <- session.SaveChanges(ctx) }()
	}
	won, lost := 0, 0
	for range sessions {
		if err := <-saved; errors.Is(err, api.ErrConcurrency) {
			lost++
		} else {
			check(err)
			won++
		}
	}
	fmt.Println(won, "won and", lost, "lost")
	fmt.Println("a second try:", act(store.OpenSession(), "approve", "legal"))
	// Output:
	// 1 won and 1 lost
	// a second try: cannot approve a request that is approved
}

// In a test, clienttest.NewStore(t) and clienttest.WaitForIndexes(t, store) do the opening, closing and waiting.
func Example_testingAnIndex() {
	type Sale struct {
		Product string
		Amount  int
	}
	totals := api.IndexDefinition{
		Name:   "Sales/ByProduct",
		Maps:   []string{"from s in docs.Sales select new { s.Product, s.Amount }"},
		Reduce: "from r in results group r by r.Product into g select new { Product = g.Key, Amount = g.Sum(r => r.Amount) }",
	}

	ctx := context.Background()
	store, err := embedded.Open(ctx, "Memory=true", client.Conventions{})
	check(err)
	defer func() { check(store.Close()) }()
	check(store.DefineIndexes(ctx, totals))

	session := store.OpenSession()
	for _, sale := range []*Sale{{"tea", 3}, {"jam", 4}, {"tea", 5}} {
		check(session.Store(ctx, sale))
	}
	check(session.SaveChanges(ctx))
	check(store.WaitForIndexes(ctx))

	var stats api.QueryResult
	amount := client.FieldOf(func(s *Sale) *int { return &s.Amount })
	rows, err := client.FromIndex[Sale](session, totals.Name).OrderBy(amount.Descending()).Stats(&stats).All(ctx)
	check(err)
	fmt.Println(*rows[0], *rows[1], "stale:", stats.Stale)
	// Output:
	// {tea 8} {jam 4} stale: false
}
