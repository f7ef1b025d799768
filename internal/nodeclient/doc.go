// Package nodeclient tests a built corvid with RavenDB's official Node.js client. The JavaScript is in testdata,
// where "npm ci" installs the client.
package nodeclient
