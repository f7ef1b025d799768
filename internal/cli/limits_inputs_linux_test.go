package cli_test

import (
	"bytes"
	"encoding/base64"
	"io"
	"strings"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"

	"corvid/api"
)

const (
	mib = 1 << 20
	// endless is far more than fits under the memory cap.
	endless = 4 << 30
)

// input is text that is never held whole: pieces, each some number of times.
type input []run

type run struct {
	piece string
	times int64
}

func literal(text string) input { return input{{text, 1}} }

// filled has size bytes of filler between two texts. The size is in whole MiB.
func filled(before, filler string, size int64, after string) input {
	return input{{before, 1}, {strings.Repeat(filler, mib/len(filler)), size / mib}, {after, 1}}
}

// within puts the input in the place of the % in a text.
func (in input) within(text string) input {
	before, after, _ := strings.Cut(text, "%")
	return append(append(literal(before), in...), literal(after)...)
}

func (in input) size() (size int64) {
	for _, r := range in {
		size += int64(len(r.piece)) * r.times
	}
	return size
}

func (in input) reader() io.Reader {
	var pieces []io.Reader
	for _, r := range in {
		for range r.times {
			pieces = append(pieces, strings.NewReader(r.piece))
		}
	}
	return io.MultiReader(pieces...)
}

// inBase64 moves bytes from each run to the next, and takes a long one three pieces at a time, since only the end may have padding.
func (in input) inBase64() (out input) {
	encode, carried := func(text string) string { return base64.StdEncoding.EncodeToString([]byte(text)) }, ""
	for _, r := range in {
		text := carried + strings.Repeat(r.piece, int(min(r.times, 1)))
		whole := len(text) / 3 * 3
		out, carried = append(out, run{encode(text[:whole]), 1}), text[whole:]
		if r.times > 1 { // then it is all one filler, which the carried bytes are too
			out = append(out, run{encode(strings.Repeat(r.piece, 3)), (r.times + 1) / 3})
		}
	}
	return append(out, run{encode(carried), 1})
}

var zstdEncoder, _ = zstd.NewWriter(nil)

// packed compresses each piece once, since both formats may be joined.
func (in input) packed(encoding string) (out input) {
	for _, r := range in {
		switch encoding {
		case "gzip":
			var packed bytes.Buffer
			w := gzip.NewWriter(&packed)
			_, _ = io.WriteString(w, r.piece) // a buffer takes everything
			_ = w.Close()
			r.piece = packed.String()
		case "zstd":
			r.piece = string(zstdEncoder.EncodeAll([]byte(r.piece), nil))
		}
		out = append(out, r)
	}
	return out
}

// excess is an input past a limit, and the words that must name that.
type excess struct {
	name, words string
	input       input
	// slow ones take seconds, or hundreds of MB.
	slow bool
	ways []way
}

// way is a command, which reads stdin, or a route. The input stands for the % in its frame.
type way struct {
	command, route, frame string
	// base64 is for a document that travels as bytes within JSON.
	base64 bool
}

func nested(open, middle, shut string, depth int) input {
	return literal(strings.Repeat(open, depth) + middle + strings.Repeat(shut, depth))
}

func excesses() []excess {
	imports := func(frame string) []way {
		return []way{
			{command: "import - --collection As", frame: frame}, {route: "POST /smuggler/import?operationId=#", frame: frame},
			{route: "POST /corvid/v1/Import", frame: `{"Collection":"As"}` + "\n" + frame},
		}
	}
	dumped := `{"BuildVersion":54,"Docs":[%]}`
	documents := append(append(imports("%"), imports(dumped)...),
		way{command: "put a/2"}, way{route: "PUT /docs?id=a/2"},
		way{route: "POST /bulk_docs", frame: `{"Commands":[{"Type":"PUT","Id":"a/2","Document":%}]}`},
		way{route: "POST /bulk_insert?id=#", frame: `[{"Type":"PUT","Id":"a/2","Document":%}]`},
		way{route: "POST /corvid/v1/Put", frame: `{"ID":"a/2","JSON":"%"}`, base64: true})
	const start = `{"@metadata":{"@id":"a/2","@collection":"As"},"A":`
	longID := strings.Repeat("x", api.MaxIDBytes+1)
	ids := append(imports(`{"@metadata":{"@id":"%"}}`), way{command: "put " + longID, frame: `{"A":"%"}`}, way{route: "PUT /docs?id=" + longID, frame: `{"A":"%"}`},
		way{route: "POST /bulk_docs", frame: `{"Commands":[{"Type":"PUT","Id":"%","Document":{}}]}`},
		way{route: "POST /bulk_insert?id=#", frame: `[{"Type":"PUT","Id":"%","Document":{}}]`},
		way{route: "POST /corvid/v1/Put", frame: `{"ID":"%","JSON":"e30="}`})
	// These put an expression, in the syntax that all the languages share, wherever text is compiled.
	scripts := []way{
		{command: "patch --id a/1 --script @-", frame: "this.B = %"},
		{route: "PATCH /docs?id=a/1", frame: `{"Patch":{"Script":"this.B = %"}}`},
		{route: "POST /corvid/v1/Patch", frame: `{"ID":"a/1","Script":"this.B = %"}`},
		{route: "POST /queries", frame: `{"Query":"from As as a select { B: % }"}`},
	}
	const linq, js = "from a in docs.As select new { B = % }", "map('As', a => ({ B: % }))"
	texts := append([]way{
		{command: "query -", frame: "As.Where(a => a.N == %)"}, {command: "query -", frame: "from As where %"},
		{command: "index put I --map @-", frame: linq}, {command: "index put I --map @-", frame: js},
		{command: "transformer put T @-", frame: "from a in results select new { B = % }"},
		{route: "POST /queries", frame: `{"Query":"from As where %"}`},
		{route: "PUT /admin/indexes", frame: `{"Indexes":[{"Name":"I","Maps":["` + linq + `"]}]}`},
		{route: "POST /corvid/v1/Query", frame: `{"Text":"from As where %"}`},
		{route: "POST /corvid/v1/PutIndex", frame: `{"Name":"I","Maps":["` + js + `"]}`},
	}, scripts...)
	maps := []way{{command: "index test --map @-"}, {route: "POST /corvid/v1/TestIndex", frame: `{"Definition":{"Maps":["%"]}}`}}
	bodies := []way{{route: "POST /queries"}, {route: "POST /bulk_docs"}, {route: "POST /multi_get"}, {route: "POST /corvid/v1/Query"}, {route: "POST /corvid/v1/Import"}}
	return []excess{
		{"document", "limit of 64 MiB", filled(start+`"`, "x", api.MaxDocumentBytes+mib, `"}`), true, documents},
		{"document of 180 MiB", "limit of 64 MiB", filled(start+`"`, "x", 180*mib, `"}`), true, documents},
		{"endless document", "limit of (64|256) MiB", filled(start+`"`, "x", endless, `"}`), true, documents},
		{"endless CSV cell", "limit of 64 MiB", filled("A,B\n1,\"", "x", endless, "\"\n"), true, []way{
			{command: "import - --collection As --delimiter ,"}, {route: "POST /corvid/v1/Import", frame: `{"Collection":"As","Delimiter":","}` + "\n%"}}},
		{"deep document", "limit of 256", nested("[", "", "]", api.MaxDocumentDepth).within(start + "%}"), false, documents},
		{"bottomless document", "limit of 256", filled(start, "[", 60*mib, ""), true, documents},
		{"id", "limit of 512 bytes", literal(longID), false, ids},
		{"announced attachment", "limit of 2 GiB", literal("2147483649"), false, append(
			imports(`{"BuildVersion":54,"Docs":[{"@metadata":{"@export-type":"Attachment"},"Hash":"h","Size":%,"Tag":"t"}abc`),
			way{route: "POST /bulk_insert?id=#", frame: `[{"Type":"AttachmentPUT","Id":"a/1","Name":"n","ContentLength":%}abc`})},
		{"endless attachment", "limit of 2 GiB", filled("", "x", endless, ""), true, []way{
			{command: "attachment put a/1 n"}, {route: "PUT /attachments?id=a/1&name=n"}, {route: "POST /corvid/v1/PutAttachment", frame: `{"ID":"a/1","Name":"n"}` + "\n%"}}},
		{"long text", "limit of 1 MiB", filled("'", "x", api.MaxQueryBytes, "'"), false, texts},
		{"text of 180 MiB", "limit of 1 MiB", filled("'", "x", 180*mib, "'"), true, texts},
		{"deep text", "limit of 200", nested("(", "N", ")", api.MaxQueryDepth+1), false, texts},
		{"bottomless text", "limit of 200", nested("(", "N", ")", 20_000), false, texts},
		{"endless chain", "limit of", literal("1" + strings.Repeat("+1", 500_000)), true, scripts},
		{"script's time", "limit of 2s", literal("(() => { for (;;) {} })()"), true, scripts},
		{"script's memory", "limit of (192 MiB|2s)", literal("(() => { for (const a = [];;) a.push('x'.repeat(1e7) + a.length) })()"), true, scripts},
		{"map's time", "limit of 2s", literal("map('As', a => { for (;;) {} })"), true, maps},
		{"map's entries", "limit", literal("from a in docs.As from i in Enumerable.Range(0, 900000) select new { i }"), true, maps},
		{"body", "limit of 256 MiB", filled("{", " ", endless, "}"), true, bodies},
	}
}
