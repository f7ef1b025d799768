package query

import (
	"cmp"
	"strconv"
	"strings"
	"unicode/utf8"

	"corvid/api"
	"corvid/internal/jsondoc"
	"corvid/query/internal/value"
)

// maxSortText is how much of a string decides its place, and so goes into a cursor.
const maxSortText = 1024

// place is a position in a listing. It needs no document, so a cursor outlives its own.
type place struct {
	key  value.Value
	etag api.Etag
}

type listOrder struct {
	path             []*value.FieldName
	byID, descending bool
}

func newListOrder(sort api.Sort) listOrder {
	order := listOrder{byID: len(sort.Path) == 1 && sort.Path[0] == api.SortByID, descending: sort.Descending}
	for _, name := range sort.Path {
		order.path = append(order.path, value.NewFieldName(name))
	}
	return order
}

func (o *listOrder) placeOf(document value.Value) place {
	d := document.Document()
	switch {
	case o.byID:
		return place{value.FromText(value.View(d.ID)), d.Etag}
	case len(o.path) == 0:
		return place{value.FromInt(int64(d.Etag)), d.Etag}
	}
	field := document
	for _, name := range o.path {
		field = field.Field(name)
	}
	return place{smallKey(field), d.Etag}
}

// smallKey is a sort key of bounded size. Arrays order by length, and objects all tie.
func smallKey(v value.Value) value.Value {
	switch key := v.SortKey(); key.Kind() {
	case value.String:
		text := key.Text()
		end := min(len(text), maxSortText)
		for end > 0 && end < len(text) && !utf8.RuneStart(text[end]) {
			end--
		}
		return value.FromText(text[:end])
	case value.Array:
		return value.FromInt(key.Len())
	case value.Object:
		return value.FromFields(nil)
	default:
		return key
	}
}

func (o *listOrder) compare(a, b place) int {
	var order int
	if o.byID {
		order = value.CompareNatural(a.key.Text(), b.key.Text())
	} else {
		order = value.IgnoreCase.Order(a.key, b.key)
	}
	if o.descending {
		order = -order
	}
	return cmp.Or(order, cmp.Compare(a.etag, b.etag))
}

// cursor spells a place as its etag, a colon, and its key in JSON.
func (p place) cursor() api.Cursor {
	text := append(strconv.AppendUint(nil, uint64(p.etag), 10), ':')
	return api.Cursor(p.key.AppendJSON(text, value.AppendBody))
}

func (o *listOrder) parseCursor(cursor api.Cursor) (place, error) {
	digits, text, _ := strings.Cut(string(cursor), ":")
	etag, etagErr := strconv.ParseUint(digits, 10, 64)
	raw, keyErr := jsondoc.Normalize([]byte(text))
	key := value.FromJSON(raw)
	usable := etagErr == nil && keyErr == nil && (!o.byID || key.Kind() == value.String)
	if usable && key.Kind() == value.Number {
		key, usable = value.ParseNumber(string(raw))
	}
	if !usable {
		return place{}, api.Errorf(api.ErrInvalid, "the cursor %.60q is not from a listing with this sort", cursor)
	}
	if !o.byID {
		key = smallKey(key)
	}
	return place{key, api.Etag(etag)}, nil
}
