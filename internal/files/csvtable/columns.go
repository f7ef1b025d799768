package csvtable

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"corvid/api"
)

const (
	metadataField = "@metadata"
	idColumn      = metadataField + ".@id"
)

// documentID matches what the rows of two unrelated tables are unlikely to share:
// orders/1-A, a UUID, an ObjectId.
var documentID = regexp.MustCompile(`\A(?:@?\pL[^/:\s]*/.*[^/|]|[[:xdigit:]]{8}(?:-[[:xdigit:]]{4}){3}-[[:xdigit:]]{12}|[[:xdigit:]]{24}|[[:xdigit:]]{32})\z`)

type column struct {
	index int
	// title is what the header says, and name where the values go.
	title, name string
	optional    bool
	cellType
	// misfits counts the values that were kept as text in a column of another type.
	misfits, firstMisfit int
}

// nameColumns gives every column a name of its own.
func (t *Table) nameColumns() {
	titles, taken := map[string]bool{}, map[string]bool{}
	for i, c := range t.header.cells {
		title := unguarded(strings.TrimSpace(c.text))
		t.columns = append(t.columns, &column{index: i, title: title, name: title})
		titles[title] = true
	}
	for _, c := range t.columns {
		switch c.name {
		case "":
			c.name, c.optional = fmt.Sprintf("Column%d", c.index+1), true
		case "@id", "@collection":
			c.name = metadataField + "." + c.name
		}
		if taken[c.name] || c.optional && titles[c.name] {
			base := c.name
			for n := 2; taken[c.name] || titles[c.name]; n++ {
				c.name = fmt.Sprintf("%s_%d", base, n)
			}
			t.note("column %d repeats the name %.60q, and is stored as %.60q", c.index+1, base, c.name)
		}
		taken[c.name] = true
	}
	if t.header.numbers() == t.header.filled() {
		t.note("the header on line %d holds only numbers; if that is data, add a line of names above it", t.header.line)
	}
}

func (t *Table) columnNamed(name string) *column {
	if i := slices.IndexFunc(t.columns, func(c *column) bool { return c.title == name || c.name == name }); i >= 0 {
		return t.columns[i]
	}
	return nil
}

// findIDs takes a first column called Id for the ids that an export puts there. Row numbers do
// not qualify, or customers.csv would overwrite orders.csv.
func (t *Table) findIDs(firstColumn []string) {
	first := t.columns[0]
	if t.options.IDField != "" || t.columnNamed(idColumn) != nil || !strings.EqualFold(first.title, "id") || len(firstColumn) == 0 {
		return
	}
	seen := map[string]bool{}
	for _, value := range firstColumn {
		id := strings.ToLower(unguarded(value))
		if first.title != "Id" || seen[id] || !documentID.MatchString(id) {
			t.note("the column %q is kept as a field and ids are generated; --id %s takes the ids from it", first.title, first.title)
			return
		}
		seen[id] = true
	}
	first.name = idColumn
	t.note(`the column "Id" holds document ids, and they are used`)
}

func (t *Table) typeColumns(values [][]string) error {
	for _, name := range t.options.TextColumns {
		c := t.columnNamed(strings.TrimSpace(name))
		if c == nil {
			return t.noSuchColumn("--text", name)
		}
		c.kind = textKind
	}
	t.decimals = decimalsOf(values, t.layout.delimiter, t.options.Decimal)
	for i, c := range t.columns {
		if strings.HasPrefix(c.name, metadataField+".") {
			c.optional = true
		}
		if c.name == idColumn || c.name == metadataField+".@collection" {
			c.kind = textKind
		}
		if c.kind == undecided {
			t.decide(c, values[i])
		}
		t.root.add(pathOf(c.name), c)
	}
	// An id may also lie inside a cell's JSON.
	if id := t.options.IDField; id != "" && t.columnNamed(id) == nil && t.root.byName[pathOf(id)[0]] == nil && t.columnNamed(idColumn) == nil {
		return t.noSuchColumn("--id", id)
	}
	return nil
}

// decide says why a column that looks like numbers is text.
func (t *Table) decide(c *column, values []string) {
	var ambiguous bool
	if c.cellType, ambiguous = typeOf(values, t.decimals); c.kind != textKind {
		return
	}
	isDigits := func(text string) bool { _, rest := cutDigits(unguarded(text)); return rest == "" }
	others := slices.DeleteFunc(slices.Clone(values), isDigits)
	if ambiguous {
		t.note("the column %.60q is kept as text, since %.30q can be read in two ways; --decimal . or --decimal , makes it numbers", c.name, others[0])
	} else if others = slices.DeleteFunc(others, looksNumeric); len(others) > 0 && 2*len(others) < len(values) {
		t.note("the column %.60q is kept as text, since among its numbers is %.30q", c.name, others[0])
	}
}

func (t *Table) noSuchColumn(flag, name string) error {
	var names []string
	for _, c := range t.columns[:min(len(t.columns), 30)] {
		names = append(names, c.title)
	}
	return api.Errorf(api.ErrInvalid, "%s names the column %q, but the header on line %d has %.60q", flag, name, t.header.line, names)
}

func (t *Table) appendCell(dst []byte, c *column, text string) []byte {
	if c.kind == undecided {
		t.decide(c, []string{text})
	}
	dst, fits := c.appendValue(dst, text)
	if !fits {
		if c.misfits++; c.misfits == 1 {
			c.firstMisfit = t.line
		}
	}
	return dst
}
