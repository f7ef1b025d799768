// Package engine stores one database's documents in a bbolt file, with their etags, change
// vectors, tombstones, history and attachments.
//
// Documents lie in etag order within their collection, so whatever follows the database (a
// live view, an index, a backup) is a reader that resumes from an etag. Every write belongs
// to an [Operation], whose log lets [DB.Undo] take it back. docs/storage.md gives the format.
package engine
