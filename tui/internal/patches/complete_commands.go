package patches

import (
	"context"
	"regexp"
	"slices"

	"corvid/api"
)

var (
	commandKeys = slices.Concat(words("command", "Type Name Value PrevVal Position AllPositions Nested"), words("JSON Patch", "op path value from"))
	// commandValues are the choices for a key.
	commandValues = map[string][]api.Completion{
		"Type": words("command", "Set Unset Default Inc Add Insert Remove Modify Rename Copy"),
		"op":   words("JSON Patch", "add remove replace move copy test"),
	}

	// commandWord is a key, or the start of a key's text.
	commandWord = regexp.MustCompile(`(?:[{,]\s*["']?|(\w+)["']?\s*:\s*["'])([\pL\w]*)$`)
	// commandPart is a brace, a command's Name, or a string to pass over.
	commandPart = regexp.MustCompile(`[{}]|["']?\bName["']?\s*:\s*["']([^"']*)["']|` + quotedName)
)

func (c completer) inCommands(ctx context.Context, before string) (typed string, items []api.Completion, err error) {
	match := commandWord.FindStringSubmatch(before)
	switch {
	case match == nil:
		return "", nil, nil
	case match[1] == "":
		return match[2], commandKeys, nil
	case match[1] != "Name":
		return match[2], commandValues[match[1]], nil
	}
	// Modify reaches into objects and into the elements of arrays alike.
	path := ""
	for _, name := range enclosingNames(before) {
		isArray, err := c.isArray(ctx, path, name)
		if err != nil {
			return "", nil, err
		}
		if path += "." + name; isArray {
			path += "[]"
		}
	}
	items, err = c.fields(ctx, path)
	return match[2], items, err
}

// enclosingNames lists the fields that the commands around the last one modify.
func enclosingNames(before string) []string {
	var open []string
	for _, part := range commandPart.FindAllStringSubmatch(before, -1) {
		switch {
		case part[0] == "{":
			open = append(open, "")
		case len(open) == 0:
		case part[0] == "}":
			open = open[:len(open)-1]
		case part[1] != "":
			open[len(open)-1] = part[1]
		}
	}
	return open[:max(len(open)-1, 0)]
}

// arrayType matches how a completion words one.
var arrayType = regexp.MustCompile(`array|\[\]`)

func (c completer) isArray(ctx context.Context, path, name string) (bool, error) {
	fields, err := c.fields(ctx, path)
	return slices.ContainsFunc(fields, func(f api.Completion) bool { return f.Text == name && arrayType.MatchString(f.Detail) }), err
}
