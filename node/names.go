package node

import (
	"regexp"

	"corvid/api"
)

// A database's name is also a folder's and a part of URLs, on every system.
var (
	databaseName    = regexp.MustCompile(`^[\pL\pN_]([\pL\pM\pN_.-]*[\pL\pM\pN_-])?$`)
	windowsReserved = regexp.MustCompile(`(?i)^(con|prn|aux|nul|com\d|lpt\d)(\.|$)`)
)

const maxDatabaseNameBytes = 128

func checkDatabaseName(name string) error {
	switch {
	case len(name) > maxDatabaseNameBytes:
		return &api.LimitError{What: "the database name", Limit: "128 bytes"}
	case !databaseName.MatchString(name):
		return api.Errorf(api.ErrInvalid, "%q cannot name a database: use letters, digits and _, with - or . between them", name)
	case windowsReserved.MatchString(name):
		return api.Errorf(api.ErrInvalid, "%q cannot name a database: Windows reserves it", name)
	}
	return nil
}

var nodeTag = regexp.MustCompile(`^[A-Z]{0,4}$`)

func checkNodeTag(tag string) error {
	if !nodeTag.MatchString(tag) {
		return api.Errorf(api.ErrInvalid, "%q cannot be a node's tag: use one to four capital letters, such as B", tag)
	}
	return nil
}
