package raven

import (
	"crypto/sha256"
	"encoding/base64"
	"net/http"
	"strings"

	"corvid/api"
	"corvid/internal/server/route"
)

// expectationOf reads If-Match, where an empty change vector expects no document, as does If-None-Match: *.
func expectationOf(c *route.Call) api.Expectation {
	if values := c.Request.Header.Values("If-Match"); len(values) > 0 {
		return api.IfMatch(api.ChangeVector(bareTag(values[0])))
	} else if c.Request.Header.Get("If-None-Match") == "*" {
		return api.IfAbsent()
	}
	return api.Expectation{}
}

func bareTag(header string) string { return strings.Trim(strings.TrimPrefix(header, "W/"), `"`) }

// unmodified sets the reply's ETag. If the caller has that version, it answers 304 and returns true.
func unmodified(c *route.Call, tag string) bool {
	c.Header().Set("ETag", `"`+tag+`"`)
	if bareTag(c.Request.Header.Get("If-None-Match")) != tag {
		return false
	}
	c.WriteHeader(http.StatusNotModified)
	return true
}

// tagOfDocuments changes with any of them. That of just one is its change vector.
func tagOfDocuments(docs []*api.Document) string {
	if len(docs) == 1 && docs[0] != nil {
		return string(docs[0].ChangeVector)
	}
	digest := sha256.New()
	for _, doc := range docs {
		if doc != nil {
			digest.Write([]byte(doc.ChangeVector))
		}
		digest.Write([]byte{0})
	}
	return "Hash-" + base64.RawURLEncoding.EncodeToString(digest.Sum(nil)[:18])
}
