// Package client is how a Go program uses a database: one [Store] for the application, and one short
// [Session] for each unit of work. docs/go-api.md is the guide.
//
//	store, err := client.Open(ctx, "Url=http://127.0.0.1:8080;Database=shop", client.Conventions{})
//	…
//	session := store.OpenSession()
//	order, err := client.Load[Order](ctx, session, "orders/1")
//	…
//	order.Shipped = true
//	err = session.SaveChanges(ctx)
//
// Errors are those of package api. [Attach] gives the bare backend of a Corvid node or a RavenDB
// server. This package links no storage: package embedded opens a data folder.
package client
