package edit

import (
	"errors"
	"fmt"
	"slices"

	"corvid/internal/jsondoc"
)

var actions = map[string]func(c *command, object *node) error{
	"Set":     (*command).set,
	"Default": (*command).setDefault,
	"Unset":   (*command).unset,
	"Inc":     (*command).increment,
	"Add":     (*command).add,
	"Insert":  (*command).insert,
	"Remove":  (*command).remove,
	"Modify":  (*command).modify,
	"Rename":  (*command).rename,
	"Copy":    (*command).duplicate,
}

func (c *command) set(object *node) error {
	object.set(c.name, c.value)
	return nil
}

func (c *command) setDefault(object *node) error {
	if object.member(c.name) == nil {
		object.set(c.name, c.value)
	}
	return nil
}

func (c *command) unset(object *node) error {
	object.unset(c.name)
	return nil
}

func (c *command) increment(object *node) (err error) {
	switch field := object.member(c.name); field.kind() {
	case jsondoc.Missing, jsondoc.Null:
		object.set(c.name, c.value)
	case jsondoc.Number:
		field.raw, err = sum(field.raw, c.value)
	default:
		err = fmt.Errorf("it is %s, not a number", field.kind())
	}
	return err
}

// array makes the field an empty one if it is missing.
func (c *command) array(object *node) (*node, error) {
	field := object.member(c.name)
	if field == nil {
		return object.set(c.name, []byte("[]")), nil
	}
	if field.kind() != jsondoc.Array {
		return nil, fmt.Errorf("it is %s, not an array", field.kind())
	}
	return field, nil
}

func (c *command) checkPosition(array *node) error {
	if length := array.length(); *c.position >= length {
		return fmt.Errorf("it has %d elements, and none at position %d", length, *c.position)
	}
	return nil
}

func (c *command) add(object *node) error {
	array, err := c.array(object)
	if err == nil {
		array.insertAt(array.length(), c.value)
	}
	return err
}

func (c *command) insert(object *node) error {
	array, err := c.array(object)
	if err == nil {
		err = c.checkPosition(array)
	}
	if err == nil {
		array.insertAt(*c.position, c.value)
	}
	return err
}

func (c *command) remove(object *node) error {
	array, err := c.array(object)
	if err != nil {
		return err
	}
	if c.position == nil {
		array.open()
		array.children = slices.DeleteFunc(array.children, func(element child) bool { return equal(element.text(), c.value) })
		return nil
	}
	if err = c.checkPosition(array); err == nil {
		array.removeAt(*c.position)
	}
	return err
}

func (c *command) modify(object *node) error {
	field := object.member(c.name)
	switch {
	case field.kind() != jsondoc.Array:
		return c.applyNested(field)
	case c.allPositions:
		for i := range field.length() {
			if err := c.applyNested(&field.children[i].node); err != nil {
				return fmt.Errorf("position %d: %w", i, err)
			}
		}
		return nil
	case c.position == nil:
		return errors.New(`it is an array, so give a "Position" or "AllPositions": true`)
	}
	if err := c.checkPosition(field); err != nil {
		return err
	}
	return c.applyNested(&field.children[*c.position].node)
}

func (c *command) applyNested(object *node) error {
	if object == nil {
		return errors.New("it is missing")
	}
	if object.kind() != jsondoc.Object {
		return fmt.Errorf("it is %s, not an object", object.kind())
	}
	for _, apply := range c.nested {
		if err := apply(object); err != nil {
			return err
		}
	}
	return nil
}

// rename keeps the field's place.
func (c *command) rename(object *node) error {
	if target := jsondoc.Text(c.value); object.member(c.name) != nil && target != c.name {
		object.unset(target)
		object.children[object.indexOf(c.name)].rawKey = c.value
		object.unset(c.name)
	}
	return nil
}

func (c *command) duplicate(object *node) error {
	field := object.member(c.name)
	if field == nil {
		return nil
	}
	text, err := copyOf(field)
	if err == nil {
		object.set(jsondoc.Text(c.value), text)
	}
	return err
}
