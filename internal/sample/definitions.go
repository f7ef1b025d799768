package sample

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"corvid/api"
)

// indexes has one of each kind: map, map-reduce, full text and JavaScript.
var indexes = []api.IndexDefinition{
	{
		Name: "Orders/Totals",
		Maps: []string{`from order in docs.Orders
select new {
  order.Company,
  order.Employee,
  order.OrderedAt,
  Total = order.Lines.Sum(l => l.Quantity * l.PricePerUnit * (1 - l.Discount))
}`},
		Fields: map[string]api.FieldOptions{"Total": {Stored: true}},
	},
	{
		Name: "Orders/ByCompany",
		Maps: []string{`from order in docs.Orders
select new {
  order.Company,
  Count = 1,
  Total = order.Lines.Sum(l => l.Quantity * l.PricePerUnit * (1 - l.Discount))
}`},
		Reduce: `from result in results
group result by result.Company into g
select new {
  Company = g.Key,
  Count = g.Sum(x => x.Count),
  Total = g.Sum(x => x.Total)
}`,
	},
	{
		Name: "Products/Search",
		Maps: []string{`from product in docs.Products
select new {
  product.Name,
  product.Tags,
  product.PricePerUnit,
  Category = LoadDocument(product.Category, "Categories").Name
}`},
		Fields: map[string]api.FieldOptions{"Name": {Indexing: api.IndexingSearch}},
	},
	{
		Name: "Products/Sold",
		Maps: []string{`map('Orders', order => order.Lines.map(line => ({
  Product: line.Product,
  Quantity: line.Quantity
})))`},
		Reduce: `groupBy(x => x.Product).aggregate(g => ({
  Product: g.key,
  Quantity: g.values.reduce((sum, x) => sum + x.Quantity, 0)
}))`,
	},
}

var transformer = api.Transformer{
	Name: "Orders/Summary",
	Source: `from order in results
select new {
  Company = LoadDocument(order.Company).Name,
  Employee = LoadDocument(order.Employee).LastName,
  order.OrderedAt,
  order.Freight
}`,
}

// define leaves alone what has one of the names already, since a replaced definition has no undo.
func define(ctx context.Context, db api.Database) error {
	for _, index := range indexes {
		_, err := db.Index(ctx, index.Name)
		if errors.Is(err, api.ErrNotFound) {
			err = db.PutIndex(ctx, index)
		}
		if err != nil {
			return fmt.Errorf("define index %s: %w", index.Name, err)
		}
	}
	existing, err := db.Transformers(ctx)
	if errors.Is(err, api.ErrUnavailable) {
		return nil // RavenDB has none
	} else if err != nil || slices.ContainsFunc(existing, func(t api.Transformer) bool { return strings.EqualFold(t.Name, transformer.Name) }) {
		return err
	}
	return db.PutTransformer(ctx, transformer)
}
