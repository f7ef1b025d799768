// Package index builds a database's indexes in the background and lets queries read them.
//
// Definitions are kept in the database. Everything else is derived: each definition has one bbolt
// file, filled by one goroutine that follows the engine from an etag and commits that etag together
// with its entries. A file that is lost, damaged or from elsewhere is built again.
// docs/storage.md gives the format.
package index
