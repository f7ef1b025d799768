package edit

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"corvid/internal/jsondoc"
	"corvid/internal/nearest"
)

// operation is one of RFC 6902's.
type operation struct {
	path, from pointer
	value      []byte
}

var operations = map[string]func(operation, *node) error{
	"add":     func(o operation, root *node) error { return o.path.add(root, o.value) },
	"remove":  func(o operation, root *node) error { return o.path.remove(root) },
	"replace": operation.replace,
	"move":    operation.move,
	"copy":    operation.duplicate,
	"test":    operation.test,
}

func parseOperation(object []byte) (func(*node) error, error) {
	name, path := jsondoc.Text(jsondoc.Get(object, "op")), jsondoc.Get(object, "path")
	apply, known := operations[name]
	if !known {
		names := []string{"add", "remove", "replace", "move", "copy", "test"}
		return nil, fmt.Errorf(`"op" is one of %s, not %q%s`, strings.Join(names, ", "), name, nearest.Hint(name, names))
	}
	o := operation{value: jsondoc.Get(object, "value")}
	var err error
	switch o.path, err = parsePointer("path", path); {
	case err != nil:
	case name == "move" || name == "copy":
		o.from, err = parsePointer("from", jsondoc.Get(object, "from"))
	case name != "remove" && o.value == nil:
		err = errors.New(`needs a "value"`)
	}
	if err != nil {
		return nil, fmt.Errorf("%s %w", name, err)
	}
	return func(root *node) error {
		if err := apply(o, root); err != nil {
			return fmt.Errorf("%s %s: %w", name, path, err)
		}
		return nil
	}, nil
}

func (o operation) replace(root *node) error {
	target, err := o.path.find(root)
	if err == nil {
		*target = node{raw: o.value}
	}
	return err
}

func (o operation) move(root *node) error {
	source, err := o.from.find(root)
	switch {
	case err != nil || slices.Equal(o.from, o.path):
		return err
	case len(o.from) < len(o.path) && slices.Equal(o.from, o.path[:len(o.from)]):
		return errors.New("a value cannot move into itself")
	}
	text := source.text()
	if err := o.from.remove(root); err != nil {
		return err
	}
	return o.path.add(root, text)
}

func (o operation) duplicate(root *node) error {
	source, err := o.from.find(root)
	if err != nil {
		return err
	}
	text, err := copyOf(source)
	if err != nil {
		return err
	}
	return o.path.add(root, text)
}

func (o operation) test(root *node) error {
	var now []byte
	if target, err := o.path.find(root); err == nil {
		now = target.text()
	}
	if !equal(now, o.value) {
		return mismatch{fmt.Errorf("it is %s, not %s", excerpt(now), excerpt(o.value))}
	}
	return nil
}

// pointer is a JSON Pointer, as RFC 6901 has them. Empty is the document.
type pointer []string

var unescapePointer = strings.NewReplacer("~1", "/", "~0", "~")

func parsePointer(field string, raw []byte) (pointer, error) {
	text := jsondoc.Text(raw)
	if jsondoc.KindOf(raw) != jsondoc.String || text != "" && text[0] != '/' {
		return nil, fmt.Errorf(`needs a %q such as "/Lines/0/Quantity"`, field)
	}
	steps := strings.Split(text, "/")[1:]
	for i, name := range steps {
		steps[i] = unescapePointer.Replace(name)
	}
	return steps, nil
}

func (p pointer) find(at *node) (*node, error) {
	for _, name := range p {
		i, err := position(at, name, 0)
		if err != nil {
			return nil, err
		}
		at = &at.children[i].node
	}
	return at, nil
}

// position finds a member or an element. With a slack of one, the end of an array counts too.
func position(container *node, name string, slack int) (int, error) {
	switch kind := container.kind(); kind {
	case jsondoc.Object:
		if i := container.indexOf(name); i >= 0 {
			return i, nil
		}
		return 0, fmt.Errorf("there is no field %q", name)
	case jsondoc.Array:
		i, err := strconv.Atoi(name)
		if name == "-" {
			i = container.length()
		} else if err != nil || i < 0 || strconv.Itoa(i) != name {
			return 0, fmt.Errorf("%q is no position in an array", name)
		}
		if i >= container.length()+slack {
			return 0, fmt.Errorf("the array has %d elements, and none at %s", container.length(), name)
		}
		return i, nil
	default:
		return 0, fmt.Errorf("%s has no %q", kind, name)
	}
}

func (p pointer) add(root *node, value []byte) error {
	if len(p) == 0 {
		*root = node{raw: value}
		return nil
	}
	name := p[len(p)-1]
	parent, err := p[:len(p)-1].find(root)
	if err != nil {
		return err
	}
	if parent.kind() == jsondoc.Object {
		parent.set(name, value)
		return nil
	}
	i, err := position(parent, name, 1)
	if err == nil {
		parent.insertAt(i, value)
	}
	return err
}

func (p pointer) remove(root *node) error {
	if len(p) == 0 {
		return errors.New("a patch cannot remove the document; delete it instead")
	}
	parent, err := p[:len(p)-1].find(root)
	if err != nil {
		return err
	}
	i, err := position(parent, p[len(p)-1], 0)
	if err == nil {
		parent.removeAt(i)
	}
	return err
}
