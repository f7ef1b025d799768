package raven

import (
	"encoding/json"
	"net/http"
	"slices"
	"strconv"

	"corvid/api"
	"corvid/internal/jsondoc"
	"corvid/internal/server/route"
	"corvid/internal/wire"
)

const (
	previewColumns   = 10
	previewTextRunes = 255
	maxPreviewRows   = 10_000
)

// preview makes the rows of a table, which show a few columns and summarize nested values.
type preview struct {
	// shown is chosen by the caller, or else is the first few of available.
	shown, whole []string
	automatic    bool
	reply        wire.CollectionPreview
	available    map[string]bool
}

func previewCollection(c *route.Call) error {
	p := paramsOf(c)
	req := api.LatestRequest{Collection: p.text("collection"), Skip: p.number("start", 0), Limit: p.number("pageSize", 25)}
	if p.err != nil {
		return p.err
	} else if req.Limit > maxPreviewRows {
		return &api.LimitError{What: "the pageSize of a preview", Limit: strconv.Itoa(maxPreviewRows)}
	}
	table := preview{
		shown: p.all("binding"), whole: p.all("fullBinding"), available: map[string]bool{},
		automatic: !p.has("binding") && req.Collection != "" && req.Collection != api.AllDocuments,
		reply:     wire.CollectionPreview{AvailableColumns: []string{}, Results: []json.RawMessage{}},
	}
	first, err := c.DB.List(c.Context(), api.ListRequest{Collection: req.Collection, Limit: 1, MaxBodyBytes: 1})
	if table.reply.TotalResults = first.Total; err == nil && req.Limit > 0 {
		err = c.DB.ListLatest(c.Context(), req, table.add)
	}
	if err != nil {
		return err
	}
	return route.Reply(c, http.StatusOK, table.reply)
}

func (p *preview) add(doc api.Document) error {
	var row, objects, arrays, metadata jsondoc.ObjectBuilder
	var cut []string
	for field := range jsondoc.Members(doc.Body) {
		name := field.Key()
		p.noteColumn(name)
		switch kind := jsondoc.KindOf(field.Value); {
		case slices.Contains(p.whole, name):
			row.AddMember(field)
		case !slices.Contains(p.shown, name):
		case kind == jsondoc.Object:
			objects.Add(name, strconv.AppendInt(nil, int64(jsondoc.Len(field.Value)), 10))
		case kind == jsondoc.Array:
			arrays.Add(name, strconv.AppendInt(nil, int64(jsondoc.Len(field.Value)), 10))
		default:
			if text := []rune(jsondoc.Text(field.Value)); len(text) > previewTextRunes {
				field.Value, cut = jsondoc.AppendString(nil, string(text[:previewTextRunes])), append(cut, name)
			}
			row.AddMember(field)
		}
	}
	doc.Body = nil
	for field := range jsondoc.Members(jsondoc.Get(doc.JSON(), "@metadata")) {
		if !field.Is("@attachments") {
			metadata.AddMember(field)
		}
	}
	cutNames, err := json.Marshal(append([]string{}, cut...))
	metadata.Add("$o", objects.Bytes())
	metadata.Add("$a", arrays.Bytes())
	metadata.Add("$t", cutNames)
	row.Add("@metadata", metadata.Bytes())
	p.reply.Results = append(p.reply.Results, row.Bytes())
	return err
}

func (p *preview) noteColumn(name string) {
	if p.available[name] {
		return
	}
	p.available[name], p.reply.AvailableColumns = true, append(p.reply.AvailableColumns, name)
	if p.automatic && len(p.shown) < previewColumns {
		p.shown = append(p.shown, name)
	}
}
