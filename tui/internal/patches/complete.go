package patches

import (
	"context"
	"regexp"
	"slices"
	"strings"

	"corvid/api"
	"corvid/tui/internal/code"
	"corvid/tui/internal/editor"
)

const quotedName = `'(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*"`

// sources find what a query reads: in LINQ's query syntax, in RQL, and in a chain of methods.
var sources = []*regexp.Regexp{
	regexp.MustCompile(`^\s*from\s+\w+\s+in\s+(?:docs\.)?([\pL\w]+)`),
	regexp.MustCompile(`(?im)^\s*from\s+((?:index\s+)?(?:` + quotedName + `|[\pL\w@/]+))`),
	regexp.MustCompile(`(?m)^\s*(?:docs\.)?([\pL\w]+)`),
}

var linqIndex = regexp.MustCompile(`\bIndex\(\s*(` + quotedName + `)`)

// sourceOf words the documents that a query reads as RQL's from clause does, or is empty.
func sourceOf(query, luceneIndex string) string {
	if luceneIndex != "" {
		return "index " + code.Quoted(luceneIndex)
	}
	if match := linqIndex.FindStringSubmatch(query); match != nil {
		return "index " + match[1]
	}
	for _, pattern := range sources {
		if match := pattern.FindStringSubmatch(query); match != nil {
			return match[1]
		}
	}
	return ""
}

// completer completes scripts and commands. The database completes only queries, so it is asked
// about one that selects the same path.
type completer struct {
	db     api.Assistant
	source string
}

const memberPath = `[\pL\w$]+(?:\.[\pL\w]+|\[[^\[\]]*\])*`

var (
	inert     = regexp.MustCompile(code.StringOrComment)
	subscript = regexp.MustCompile(`\[[^\]]*\]`)
	// scriptWord is the word at the cursor, and what it is a member of.
	scriptWord = regexp.MustCompile(`(?:(` + memberPath + `)?(\.))?([\pL\w$]*)$`)
	// callback binds a variable to the elements of an array.
	callback   = regexp.MustCompile(`(` + memberPath + `)\.\w+\(\s*(?:function\s*)?\(?\s*([\pL\w]+)\s*(?:[,)]|=>)`)
	restOfWord = regexp.MustCompile(`^[\pL\w]*`)

	globals = slices.Concat(
		words("keyword", "this args"),
		words("function", "output id load loadPath put del getMetadata lastModified parseInt parseFloat"))
	arrayMembers = words("array", "Map Where Remove RemoveWhere length push map filter forEach some includes")
)

func words(detail, list string) (items []api.Completion) {
	for word := range strings.FieldsSeq(list) {
		items = append(items, api.Completion{Text: word, Detail: detail})
	}
	return items
}

func (c completer) complete(ctx context.Context, text string, offset int) (api.Completions, error) {
	offer := c.inScript
	if scriptLanguage(text) == editor.JSON {
		offer = c.inCommands
	}
	typed, items, err := offer(ctx, text[:offset])
	items = slices.DeleteFunc(slices.Clone(items), func(item api.Completion) bool {
		return !strings.HasPrefix(strings.ToLower(item.Text), strings.ToLower(typed))
	})
	return api.Completions{From: offset - len(typed), To: offset + len(restOfWord.FindString(text[offset:])), Items: items}, err
}

func (c completer) inScript(ctx context.Context, before string) (typed string, items []api.Completion, err error) {
	if spans := inert.FindAllStringIndex(before, -1); len(spans) > 0 && spans[len(spans)-1][1] == len(before) {
		return "", nil, nil
	}
	match := scriptWord.FindStringSubmatch(before)
	owner, isMember, typed := match[1], match[2] != "", match[3]
	if !isMember {
		if typed == "" && strings.TrimSpace(before) != "" {
			return "", nil, nil
		}
		return typed, globals, nil
	}
	if path, known := pathOf(owner, before); known {
		items, err = c.members(ctx, path)
	}
	return typed, items, err
}

// pathOf turns an expression into a path from the document, such as ".Lines[]".
func pathOf(expression, before string) (path string, known bool) {
	bindings := callback.FindAllStringSubmatch(before, -1)
	for {
		variable := expression[:strings.IndexAny(expression+".", ".[")]
		if path = subscript.ReplaceAllString(expression[len(variable):], "[]") + path; variable == "this" {
			return path, true
		}
		for len(bindings) > 0 && bindings[len(bindings)-1][2] != variable {
			bindings = bindings[:len(bindings)-1]
		}
		if len(bindings) == 0 {
			return "", false
		}
		expression, bindings = bindings[len(bindings)-1][1]+"[]", bindings[:len(bindings)-1]
	}
}

// members lists the fields of the object at a path, or the helpers of the array there.
func (c completer) members(ctx context.Context, path string) ([]api.Completion, error) {
	if dot := strings.LastIndexByte(path, '.'); dot >= 0 {
		if isArray, err := c.isArray(ctx, path[:dot], path[dot+1:]); isArray || err != nil {
			return arrayMembers, err
		}
	}
	return c.fields(ctx, path)
}

func (c completer) fields(ctx context.Context, path string) ([]api.Completion, error) {
	if c.source == "" {
		return nil, nil
	}
	query := "from " + c.source + " as doc select doc" + path + "."
	found, err := c.db.Complete(ctx, query, len(query))
	return slices.DeleteFunc(found.Items, func(item api.Completion) bool { return item.Kind != "field" || !code.IsIdentifier(item.Text) }), err
}
