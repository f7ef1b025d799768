// Package sample makes the data of a small, invented shop for tea, coffee and pantry goods.
// It is the same on every run.
package sample

import (
	"context"
	"fmt"

	"corvid/api"
	"corvid/internal/jsondoc"
)

// Load stores the shop in an empty database as one operation, and counts its documents.
// It also defines some indexes and a transformer, and does not wait for them to build.
func Load(ctx context.Context, db api.Database) (documents int, err error) {
	stats, err := db.Stats(ctx)
	if err != nil {
		return 0, err
	}
	if stats.Documents > 0 {
		return 0, api.Errorf(api.ErrInvalid, "database %q already has documents; sample data goes only into an empty one", db.Name())
	}
	shop := newShop()
	var puts batch
	add(&puts, "Categories", shop.categories)
	add(&puts, "Suppliers", shop.suppliers)
	add(&puts, "Products", shop.products)
	add(&puts, "Companies", shop.companies)
	add(&puts, "Employees", shop.employees)
	add(&puts, "Shippers", shop.shippers)
	add(&puts, "Orders", shop.orders)
	if puts.err != nil {
		return 0, puts.err
	}
	if _, err := db.Batch(ctx, api.Batch{Commands: puts.commands, Description: "Load sample data"}); err != nil {
		return 0, err
	}
	return len(puts.commands), define(ctx, db)
}

// idOf gives the id of the document at an index of its collection.
func idOf(collection string, index int) string {
	return fmt.Sprintf("%s/%d-A", api.IDPrefix(collection), index+1)
}

type batch struct {
	commands []api.Command
	err      error
}

// add also reserves the numbers used, so that HiLo ids start after them.
func add[Document any](b *batch, collection string, documents []Document) {
	for i, document := range documents {
		put(b, idOf(collection, i), collection, document)
	}
	put(b, "Raven/Hilo/"+api.IDPrefix(collection), api.HiLoCollection, hiLo{Max: len(documents)})
}

func put[Document any](b *batch, id, collection string, document Document) {
	text, err := jsondoc.Marshal(document)
	if err != nil {
		b.err = fmt.Errorf("encode %s: %w", id, err)
	}
	b.commands = append(b.commands, api.Put{ID: id, Collection: collection, JSON: text, Expect: api.IfAbsent()})
}
