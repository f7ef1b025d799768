package edit

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"corvid/internal/jsondoc"
	"corvid/internal/nearest"
)

// command is one of RavenDB 3's. Its values are nil where they were not given.
type command struct {
	kind, name     string
	value, prevVal []byte
	position       *int
	allPositions   bool
	nested         []func(*node) error
}

var commandFields = []string{"Type", "Name", "Value", "PrevVal", "Position", "AllPositions", "Nested"}

func parseCommand(object []byte) (func(*node) error, error) {
	if kind := jsondoc.KindOf(object); kind != jsondoc.Object {
		return nil, fmt.Errorf("a command is an object, not %s", kind)
	}
	var c command
	for member := range jsondoc.Members(object) {
		if err := c.read(member); err != nil {
			return nil, err
		}
	}
	action, known := actions[c.kind]
	switch {
	case !known:
		kinds := slices.Sorted(maps.Keys(actions))
		return nil, fmt.Errorf(`"Type" is one of %s, not %q%s`, strings.Join(kinds, ", "), c.kind, nearest.Hint(c.kind, kinds))
	case c.name == "":
		return nil, fmt.Errorf(`%s needs the "Name" of a field`, c.kind)
	}
	if err := c.check(); err != nil {
		return nil, fmt.Errorf("%s %q %w", c.kind, c.name, err)
	}
	return func(object *node) error {
		err := c.precheck(object)
		if err == nil {
			err = action(&c, object)
		}
		if err != nil {
			return fmt.Errorf("%s %q: %w", c.kind, c.name, err)
		}
		return nil
	}, nil
}

// read takes null for not given, as RavenDB's clients write it, except as a value.
func (c *command) read(member jsondoc.Member) error {
	known := slices.IndexFunc(commandFields, func(field string) bool { return strings.EqualFold(field, member.Key()) })
	if known < 0 {
		return fmt.Errorf("a command has no %q%s", member.Key(), nearest.Hint(member.Key(), slices.Clone(commandFields)))
	}
	switch field, kind := commandFields[known], jsondoc.KindOf(member.Value); {
	case field == "Value":
		c.value = member.Value
	case kind == jsondoc.Null:
	case field == "PrevVal":
		c.prevVal = member.Value
	case field == "Type" && kind == jsondoc.String:
		c.kind = jsondoc.Text(member.Value)
		for name := range actions {
			if strings.EqualFold(name, c.kind) {
				c.kind = name
			}
		}
	case field == "Name" && kind == jsondoc.String:
		c.name = jsondoc.Text(member.Value)
	case field == "AllPositions" && kind == jsondoc.Bool:
		c.allPositions = member.Value[0] == 't'
	case field == "Position" && kind == jsondoc.Number:
		position, err := strconv.Atoi(string(member.Value))
		if c.position = &position; err != nil || position < 0 {
			return fmt.Errorf(`"Position" counts from 0, and cannot be %s`, member.Value)
		}
	case field == "Nested" && kind == jsondoc.Array:
		for object := range jsondoc.Elements(member.Value) {
			nested, err := parseCommand(object)
			if c.nested = append(c.nested, nested); err != nil {
				return err
			}
		}
	default:
		return fmt.Errorf("%q cannot be %s", field, kind)
	}
	return nil
}

func (c *command) check() error {
	value := jsondoc.KindOf(c.value)
	switch {
	case c.kind == "Unset":
	case c.kind == "Modify":
		if len(c.nested) == 0 {
			return errors.New(`needs "Nested" commands`)
		}
	case c.kind == "Remove":
		if (c.position != nil) == (value > jsondoc.Null) {
			return errors.New(`needs either a "Position" or a "Value"`)
		}
	case value == jsondoc.Missing:
		return errors.New(`needs a "Value"`)
	case c.kind == "Insert" && c.position == nil:
		return errors.New(`needs a "Position"`)
	case c.kind == "Inc" && value != jsondoc.Number:
		return errors.New(`needs a number as its "Value"`)
	case (c.kind == "Rename" || c.kind == "Copy") && jsondoc.Text(c.value) == "":
		return errors.New(`needs the new name as its "Value"`)
	}
	return nil
}

func (c *command) precheck(object *node) error {
	var now []byte
	if field := object.member(c.name); field != nil && c.prevVal != nil {
		now = field.text()
	} else if outer, _, dotted := strings.Cut(c.name, "."); field == nil && dotted && object.member(outer).kind() == jsondoc.Object {
		// RavenDB would make a field with a dot in its name, which no one means.
		return fmt.Errorf(`a name is no path: use Modify on %q with "Nested" commands`, outer)
	}
	if wantsNone := string(c.prevVal) == undefined; wantsNone && now != nil {
		return mismatch{fmt.Errorf("it is %s, and PrevVal expects it to be missing", excerpt(now))}
	} else if !wantsNone && !equal(now, c.prevVal) {
		return mismatch{fmt.Errorf("it is %s, and PrevVal expects %s", excerpt(now), excerpt(c.prevVal))}
	}
	return nil
}
