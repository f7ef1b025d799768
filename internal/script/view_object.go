package script

import (
	"reflect"

	"github.com/dop251/goja"

	"corvid/api"
	"corvid/internal/jsondoc"
)

const (
	metadataKey = "@metadata"
	// searchableMembers is how many members are searched in turn before a table pays off.
	searchableMembers = 24
)

// objectView is a JSON object as a script sees it. It is split when first used, and keeps the
// order and the text of every member that the script does not assign.
type objectView struct {
	sandbox *sandbox
	// raw is nil once it is split into members.
	raw     []byte
	members []member
	places  map[string]int

	// These are for a stored document.
	id       string
	describe func() (api.Document, error)
	metadata goja.Value
	// call is the one during which describe may be used.
	call int
}

type member struct {
	slot
	// rawKey has its quotes and escapes, and name has neither.
	rawKey, name []byte
	deleted      bool
}

var (
	objectViewType = reflect.TypeFor[*objectView]()
	arrayViewType  = reflect.TypeFor[*arrayView]()
)

// objectViewOf returns nil for any other value. It asks for the type first, since exporting an
// ordinary object copies all of it.
func objectViewOf(value goja.Value) *objectView {
	if value.ExportType() != objectViewType {
		return nil
	}
	return value.Export().(*objectView)
}

func (o *objectView) split() {
	if o.raw == nil {
		return
	}
	o.members = make([]member, 0, 8)
	for m := range jsondoc.Members(o.raw) {
		o.members = append(o.members, member{slot: slot{raw: m.Value}, rawKey: m.RawKey, name: jsondoc.TextBytes(m.RawKey)})
	}
	o.raw = nil
}

// find returns the first member of a name, or nil.
func (o *objectView) find(name string) *member {
	o.split()
	if len(o.members) <= searchableMembers {
		for i := range o.members {
			if m := &o.members[i]; !m.deleted && string(m.name) == name {
				return m
			}
		}
		return nil
	}
	if o.places == nil {
		o.places = make(map[string]int, len(o.members))
		for i := len(o.members) - 1; i >= 0; i-- {
			if !o.members[i].deleted {
				o.places[string(o.members[i].name)] = i
			}
		}
	}
	if i, ok := o.places[name]; ok {
		return &o.members[i]
	}
	return nil
}

func (o *objectView) Get(name string) goja.Value {
	if m := o.find(name); m != nil {
		return o.sandbox.read(&m.slot)
	}
	if name == metadataKey && o.describe != nil {
		return o.describedMetadata()
	}
	if name == documentIDName && o.id != "" {
		return o.sandbox.vm.ToValue(o.id)
	}
	return nil
}

func (o *objectView) describedMetadata() goja.Value {
	if o.metadata == nil {
		if o.call != o.sandbox.calls {
			o.sandbox.throw("document %s was kept from an earlier call, and its metadata is gone", o.id)
		}
		document, err := o.describe()
		if err != nil {
			o.sandbox.abort(err)
		}
		document.Body = nil
		o.metadata = o.sandbox.view(jsondoc.Get(document.JSON(), metadataKey))
	}
	return o.metadata
}

func (o *objectView) Set(name string, value goja.Value) bool {
	if m := o.find(name); m != nil {
		m.slot = slot{value: value}
		return true
	}
	if o.places != nil {
		o.places[name] = len(o.members)
	}
	o.members = append(o.members, member{slot: slot{value: value}, rawKey: jsondoc.AppendString(nil, name), name: []byte(name)})
	return true
}

func (o *objectView) Has(name string) bool { return o.find(name) != nil }

func (o *objectView) Delete(name string) bool {
	if m := o.find(name); m != nil {
		m.deleted = true
		delete(o.places, name)
	}
	return true
}

func (o *objectView) Keys() []string {
	o.split()
	keys := make([]string, 0, len(o.members))
	for _, m := range o.members {
		if !m.deleted {
			keys = append(keys, string(m.name))
		}
	}
	return keys
}
