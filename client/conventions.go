package client

import (
	"cmp"
	"reflect"
	"strings"
	"sync"

	"github.com/gertd/go-pluralize"

	"corvid/api"
	"corvid/client/internal/entity"
)

// Conventions say how Go values become documents. Each part that is left zero has its default.
type Conventions struct {
	// Collection names a type's collection. The default is [PluralName].
	Collection func(reflect.Type) string
	// IDPrefix gives the start of a collection's ids. The default is [api.IDPrefix].
	IDPrefix func(collection string) string
	// Separator follows the prefix. The default is "/".
	Separator string
	// IDField gives the Go name of the field that holds a type's id, or "" if it has none.
	// The default takes the field tagged `corvid:"id"`, or else ID or Id.
	IDField func(reflect.Type) string
	// TypeName is kept as [TypeMember] in the metadata of new documents, unless it is empty.
	// The default is as in "shop.Order".
	TypeName func(reflect.Type) string
	// NewID is asked for the id of an entity that has none. The default is [GUID] for a UUID field, and otherwise [HiLo].
	NewID IDGenerator
	// Converters are for id fields that are no string, integer or [encoding.TextMarshaler], or take the place of those rules.
	Converters []Converter
	// OptimisticConcurrency is how [Session.OptimisticConcurrency] starts.
	OptimisticConcurrency bool
}

// TypeMember is the member of a document's metadata that has [Conventions.TypeName].
const TypeMember = "Raven-Go-Type"

var pluralizer = sync.OnceValue(pluralize.NewClient)

// PluralName puts the last word of a type's name in the plural: Person gives People, and lineItem LineItems.
func PluralName(t reflect.Type) string {
	name, _, _ := strings.Cut(t.Name(), "[")
	if name == "" {
		return ""
	}
	name = api.CollectionOfID(name + "/")
	last := max(strings.LastIndexFunc(name, func(r rune) bool { return 'A' <= r && r <= 'Z' }), 0)
	if len(name) > 1 && last == len(name)-1 { // an abbreviation, as in ShortURL
		return name + "s"
	}
	return name[:last] + pluralizer().Plural(name[last:])
}

func taggedIDField(t reflect.Type) (name string) {
	for _, field := range entity.Fields(t) {
		if field.Tag.Get("corvid") == "id" {
			return field.Name
		} else if field.Name == "ID" || field.Name == "Id" {
			name = cmp.Or(name, field.Name)
		}
	}
	return name
}

func (c Conventions) withDefaults() Conventions {
	if c.Collection == nil {
		c.Collection = PluralName
	}
	if c.IDPrefix == nil {
		c.IDPrefix = api.IDPrefix
	}
	if c.IDField == nil {
		c.IDField = taggedIDField
	}
	if c.TypeName == nil {
		c.TypeName = reflect.Type.String
	}
	c.Separator = cmp.Or(c.Separator, "/")
	return c
}
