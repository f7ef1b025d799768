package backendtest

import (
	"context"
	"errors"
	"io"
	"strings"

	"corvid/api"
)

var exportScenarios = []scenario{
	{"an export keeps every byte, with @metadata last", func(f *fixture) {
		const fields = `"Big":9007199254740993,"Price":14.0,"Tiny":1E-400,"Text":"<é>\n\u0000😀","":[{},[]]`
		f.put("things/1", `{"@metadata":{"Own":1},`+fields+`}`)
		f.put("things/2", `{}`)
		first, second := string(f.get("things/1").JSON()), string(f.get("things/2").JSON())
		f.equal(strings.HasPrefix(first, "{"+fields+`,"@metadata":{"@collection":"Things","Own":1,`), true)
		f.exports(api.ExportRequest{Format: api.ExportJSONLines}, first+"\n"+second+"\n")
		f.exports(api.ExportRequest{Format: api.ExportJSON}, "[\n"+first+",\n"+second+"\n]\n")
	}},
	{"an empty export is still a file of its format", func(f *fixture) {
		f.exports(api.ExportRequest{Format: api.ExportJSON}, "[]\n")
		f.exports(api.ExportRequest{Format: api.ExportCSV}, "")
		dump, _ := f.export(api.ExportRequest{Format: api.ExportDump})
		report, err := f.db.Import(f.Context(), strings.NewReader(dump), api.ImportRequest{})
		f.ok(err)
		f.equal(report.Documents, 0)
	}},
	{"an exported CSV is safe in a spreadsheet", func(f *fixture) {
		f.put("things/1", `{"=H":"=1+1","At":{"Zip":"05021","City":"Å, \"B\""},"N":-5,"Note":"a\nb\rc"}`)
		f.put("things/2", `{"=H":"'@x","At":{"Zip":"0"},"N":9007199254740993,"Note":null,"List":[1,2]}`)
		f.exports(api.ExportRequest{Format: api.ExportCSV}, "\uFEFFId,'=H,At.Zip,At.City,N,Note,List\r\n"+
			`things/1,'=1+1,"=""05021""","Å, ""B""",-5,`+"\"a\nb\rc\",\r\n"+
			`things/2,''@x,0,,"=""9007199254740993""",,"[1,2]"`+"\r\n")
	}},
	{"an export takes collections, ids, a listing or a query", func(f *fixture) {
		f.put("cats/1", `{"N":1}`)
		f.put("dogs/1", `{"N":2}`)
		f.put("cats/2", `{"N":3}`)
		f.put("cats/3", `{"N":4}`)
		chooses := func(req api.ExportRequest, lines ...string) api.ExportReport {
			f.Helper()
			req.Format = api.ExportCSV
			var last api.Progress
			req.Progress = func(progress api.Progress) { last = progress }
			report := f.exports(req, "\uFEFF"+strings.Join(lines, "\r\n")+"\r\n")
			f.equal(report.Documents, len(lines)-1)
			f.equal(last, api.Progress{Done: report.Documents, Total: report.Documents})
			return report
		}
		chooses(api.ExportRequest{Collections: []string{"dogs", "Cats", "DOGS"}}, "Id,N", "dogs/1,2", "cats/1,1", "cats/2,3", "cats/3,4")
		chooses(api.ExportRequest{Collections: []string{"Cats"}, Filter: api.Filter{Where: "N > 1"}, Sort: api.Sort{Path: []string{"N"}, Descending: true}},
			"Id,N", "cats/3,4", "cats/2,3")
		if f.has(api.FeatureTextFilter) {
			chooses(api.ExportRequest{Collections: []string{api.AllDocuments}, Filter: api.Filter{Contains: "dog"}}, "Id,N", "dogs/1,2")
		}
		if f.has(api.FeatureFullLINQ) {
			chooses(api.ExportRequest{Query: &api.QueryRequest{Text: "Cats.Where(c => c.N < 4).Select(c => new { Twice = c.N * 2 })"}}, "Twice", "2", "6")
		}
		chooses(api.ExportRequest{Query: &api.QueryRequest{Text: "Cats.Where(c => c.N < 4).Select(c => new { Same = c.N })"}}, "Same", "1", "3")
		report := chooses(api.ExportRequest{IDs: []string{"cats/2", "gone/1", "dogs/1", "CATS/2"}}, "Id,N", "cats/2,3", "dogs/1,2")
		f.equal(report.Warnings, []api.Warning{{Message: `1 document not found, starting with "gone/1"`}})
	}},
	{"an export that makes no sense writes nothing", func(f *fixture) {
		f.put("cats/1", `{"N":1}`)
		refuses := func(kind error, req api.ExportRequest) {
			f.Helper()
			var file strings.Builder
			f.fails(kind, errorOf(f.db.Export(f.Context(), &file, req)))
			f.equal(file.String(), "")
		}
		refuses(api.ErrInvalid, api.ExportRequest{Format: "xml"})
		refuses(api.ErrNotFound, api.ExportRequest{Format: api.ExportJSON, Collections: []string{"Cats", "Dogs"}})
		refuses(api.ErrInvalid, api.ExportRequest{Format: api.ExportJSON, Collections: []string{"Cats"}, IDs: []string{"cats/1"}})
		refuses(api.ErrInvalid, api.ExportRequest{Format: api.ExportJSON, Filter: api.Filter{Contains: "a"}})
		refuses(api.ErrInvalid, api.ExportRequest{Format: api.ExportDump, Query: &api.QueryRequest{Text: "Cats.Select(c => c.N)"}})
	}},
	{"an export reports its writer's failure", func(f *fixture) {
		f.putEmpty("cats/1")
		failure := errors.New("the disk is full")
		reader, writer := io.Pipe()
		f.ok(reader.CloseWithError(failure))
		for _, format := range exportFormats {
			f.fails(failure, errorOf(f.db.Export(f.Context(), writer, api.ExportRequest{Format: format})))
		}
	}},
	{"a cancelled export fails", func(f *fixture) {
		f.putEmpty("cats/1")
		ctx, cancel := context.WithCancel(f.Context())
		cancel()
		f.fails(context.Canceled, errorOf(f.db.Export(ctx, io.Discard, api.ExportRequest{Format: api.ExportDump})))
	}},
}

var exportFormats = []api.ExportFormat{api.ExportDump, api.ExportJSON, api.ExportJSONLines, api.ExportCSV}

func (f *fixture) export(req api.ExportRequest) (string, api.ExportReport) {
	f.Helper()
	var file strings.Builder
	report, err := f.db.Export(f.Context(), &file, req)
	f.ok(err)
	return file.String(), report
}

func (f *fixture) exports(req api.ExportRequest, want string) api.ExportReport {
	f.Helper()
	file, report := f.export(req)
	f.equal(file, want)
	return report
}
