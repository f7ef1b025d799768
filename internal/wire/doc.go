// Package wire has RavenDB's JSON shapes, shared by the server that writes them and the client that reads them.
package wire
