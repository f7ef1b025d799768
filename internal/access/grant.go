// Package access knows who may use a node: API keys and client certificates, each with a role in some databases.
package access

import (
	"slices"
	"strings"

	"corvid/api"
)

// Role is how much a caller may do in a database.
type Role string

// The roles, from least to most.
const (
	ReadOnly  Role = "read-only"
	ReadWrite Role = "read-write"
	Admin     Role = "admin"
)

// roles lists them from least to most.
var roles = []Role{ReadOnly, ReadWrite, Admin}

// AllDatabases in a [Grant] stands for every database, present and future.
const AllDatabases = "*"

// Grant is what one caller may do.
type Grant struct {
	Name      string   `json:"name"`
	Role      Role     `json:"role"`
	Databases []string `json:"databases"`
}

// Everything is the grant of a caller whom nobody restricts.
func Everything(name string) Grant {
	return Grant{Name: name, Role: Admin, Databases: []string{AllDatabases}}
}

// Allows says whether the caller has at least a role in a database, or with [AllDatabases] in all.
func (g Grant) Allows(role Role, database string) bool {
	return slices.Index(roles, g.Role) >= slices.Index(roles, role) && slices.ContainsFunc(g.Databases, func(name string) bool {
		// As a node tells names apart. EqualFold joins some that it does not.
		return name == AllDatabases || strings.Compare(strings.ToLower(name), strings.ToLower(database)) == 0
	})
}

func (g Grant) check() error {
	switch {
	case strings.TrimSpace(g.Name) == "":
		return api.Errorf(api.ErrInvalid, "a key or certificate needs a name")
	case !slices.Contains(roles, g.Role):
		return api.Errorf(api.ErrInvalid, "%q is not a role: use admin, read-write or read-only", g.Role)
	case len(g.Databases) == 0 || slices.Contains(g.Databases, ""):
		return api.Errorf(api.ErrInvalid, "name the databases that %q may use, or %s for all", g.Name, AllDatabases)
	}
	return nil
}
