package demo

import (
	"context"
	"fmt"
	"strings"

	"corvid/api"
)

// edit is one operation on one node.
type edit struct {
	description string
	command     api.Command
}

func patch(description, id, script string) edit {
	return edit{description, api.DocumentPatch{ID: id, Script: api.Script{Text: script}}}
}

func create(description, id, collection, body string) edit {
	return edit{description, api.Put{ID: id, Collection: collection, JSON: []byte(body), Expect: api.IfAbsent()}}
}

func attach(description, id, name, text string) edit {
	to := api.AttachmentPut{ID: id, Name: name, ContentType: "text/plain"}
	return edit{description, api.AttachmentUpload{AttachmentPut: to, Content: strings.NewReader(text)}}
}

func apply(ctx context.Context, db api.Database, edits ...edit) error {
	for _, e := range edits {
		if _, err := db.Batch(ctx, api.Batch{Commands: []api.Command{e.command}, Description: e.description}); err != nil {
			return fmt.Errorf("%s: %w", e.description, err)
		}
	}
	return nil
}

// prepare gives the shop a past for history and undo to show, and two policies.
func (s sites) prepare(ctx context.Context) error {
	for _, policy := range []api.Policy{{Collection: "Shippers", Kind: api.PolicyLatest}, {Collection: "Suppliers", Kind: api.PolicyMerge}} {
		if err := s.each(func(db api.Database) error { return db.SetPolicy(ctx, policy) }); err != nil {
			return err
		}
	}
	if _, err := s.office.Patch(ctx, api.PatchRequest{
		Query:       api.QueryRequest{Text: `Products.Where(p => p.Category == "categories/2-A")`},
		Script:      "this.UnitsInStock += 24",
		Description: "Book in the coffee delivery",
	}); err != nil {
		return err
	}
	return apply(ctx, s.office,
		patch("Reword the tea shelf", "categories/1-A", `this.Description = "Loose leaf, from first flush to smoked"`),
		attach("Add the brewing guide", "categories/1-A", "brewing.txt", "Green: 70 °C, 2 minutes\nOolong: 90 °C, 3 minutes\nBlack: 95 °C, 4 minutes\n"),
		attach("Add the espresso's label", "products/9-A", "label.txt", "Night Heron Espresso\nCocoa and plum\nBest within 8 weeks\n"),
	)
}

// disagree edits the same documents on both nodes, while neither hears of the other.
func (s sites) disagree(ctx context.Context) error {
	for _, c := range []struct{ office, warehouse edit }{
		{ // The same field, beside some that only one side changed.
			patch("Agree on freight with the customer", "orders/899-A", `this.Freight = 12.5; this.ShipTo.Line1 = "Market hall, stall 14"`),
			patch("Ship an order by courier", "orders/899-A", `this.Freight = 31.8; this.ShippedAt = "2026-11-12T09:40:00.0000000"`),
		},
		{ // Different fields.
			patch("Raise the price of sencha", "products/1-A", `this.PricePerUnit = 36.9`),
			patch("Count the sencha", "products/1-A", `this.UnitsInStock = 42; this.QuantityPerUnit = "450 g tin"`),
		},
		{ // An edit against a delete.
			edit{"Cancel an order", api.Delete{ID: "orders/900-A"}},
			patch("Ship an order", "orders/900-A", `this.ShippedAt = "2026-11-12T10:05:00.0000000"`),
		},
		{ // Created on both, so without an ancestor.
			create("Add a customer", "companies/le-corbeau", "Companies",
				`{"Name":"Le Corbeau","Contact":{"Name":"Margaux Tissot","Title":"Owner"},"Address":{"Line1":"7 rue des Tisserands","City":"Lyon","PostalCode":"69002","Country":"France"}}`),
			create("Add a customer", "companies/le-corbeau", "Companies",
				`{"Name":"Café Le Corbeau","Contact":{"Name":"Margaux Tissot","Title":"Owner"},"Address":{"Line1":"7 rue des Tisserands, back door","City":"Lyon","PostalCode":"69002","Country":"France"},"Deliveries":"before 10:00"}`),
		},
		{ // An attachment.
			attach("Reword the espresso's label", "products/9-A", "label.txt", "Night Heron Espresso\nDark cocoa, plum and cedar\nBest within 8 weeks\n"),
			attach("Shorten the espresso's shelf life", "products/9-A", "label.txt", "Night Heron Espresso\nCocoa and plum\nBest within 6 weeks\n"),
		},
		{ // Settled by the latest, which loses the new name.
			patch("Rename a shipper", "shippers/2-A", `this.Name = "Blue Keel Logistics"; this.TransitDays = 8`),
			patch("Allow for winter sailings", "shippers/2-A", `this.TransitDays = 12`),
		},
		{ // Merged by itself.
			patch("Note a promotion", "suppliers/1-A", `this.Contact.Title = "Head of Export"`),
			patch("Correct a pick-up address", "suppliers/1-A", `this.Address.Line1 = "3 quai Perrache"`),
		},
	} {
		if err := apply(ctx, s.office, c.office); err != nil {
			return err
		} else if err := apply(ctx, s.warehouse, c.warehouse); err != nil {
			return err
		}
	}
	return nil
}
