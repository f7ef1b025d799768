package backup_test

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"corvid/api"
)

func TestCSVAsPeopleSaveIt(t *testing.T) {
	const (
		clean     = "Name,Zip,Price,Ship.City\nZoë,01234,1234.5,\"Köln,\nSüd\"\nBob,90210,-0.25,\n"
		semicolon = "Name;Zip;Price;Ship.City\nZoë;01234;1.234,5;\"Köln,\nSüd\"\nBob;90210;-0,25;\n"
	)
	want := []string{
		`{"Name":"Zoë","Zip":"01234","Price":1234.5,"Ship":{"City":"Köln,\nSüd"}}`,
		`{"Name":"Bob","Zip":"90210","Price":-0.25,"Ship":{"City":null}}`,
	}
	replaced := func(text string, pairs ...string) string { return strings.NewReplacer(pairs...).Replace(text) }
	for name, file := range map[string]string{
		"clean":            clean,
		"no last line end": strings.TrimSuffix(clean, "\n"),
		"CRLF and BOM":     "\uFEFF" + replaced(clean, "\n", "\r\n"),
		"bare CR":          replaced(clean, "\n", "\r"),
		"decimal commas":   semicolon,
		"tabs":             replaced(semicolon, ";", "\t"),
		"bars":             replaced(semicolon, ";", "|"),
		"sep line":         "sep=^\r\n" + replaced(semicolon, ";", "^"),
		"title":            "Prices, March\n\n" + clean,
		"padded title":     "Prices;;;\nAs of;2024;;\n;;;\n" + semicolon,
		"title in quotes":  "\"Best\" prices\n" + clean,
		"spaces":           replaced(semicolon, ";", " ; "),
		"empty rows":       "\n" + replaced(clean, "Bob", "\n,,,\n  \nBob") + ",,,\n\x1A",
		"empty columns":    replaced(clean, "City\n", "City,,\n", "Süd\"", "Süd\",,", "25,", "25,,,"),
		"joined files":     replaced(clean, "Bob", "\uFEFFName,Zip,Price,Ship.City\nBob"),
		"minus sign":       replaced(clean, "-", "−"),
		"brackets":         replaced(clean, "-0.25", "(0.25)"),
		"trailing minus":   replaced(clean, "-0.25", "0.25-"),
		"Windows-1252":     must(charmap.Windows1252.NewEncoder().String(semicolon)),
		"UTF-16":           must(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(clean)),
		"UTF-32":           must(utf32.UTF32(utf32.BigEndian, utf32.UseBOM).NewEncoder().String(clean)),
		"gzip":             gzipped(clean),
		"zstd":             zstded(semicolon),
	} {
		for _, fileName := range []string{"prices.csv", ""} {
			db := newDB(t)
			if _, err := db.try(file, api.ImportRequest{Name: fileName}); err != nil || !slices.Equal(db.bodies(), want) {
				t.Errorf("%s, named %q: stored %q, %v", name, fileName, db.bodies(), err)
			}
		}
	}
}

func TestCSVValues(t *testing.T) {
	for _, scenario := range []struct {
		file, want, note string
		req              api.ImportRequest
	}{
		{file: "N,F\n123456789012345678901234567890,1.10\n", want: `{"N":123456789012345678901234567890,"F":1.10}`},
		{file: "P,C,D,E\n+4930123,12E3,01/02/2024,1.5e-3\n", want: `{"P":"+4930123","C":"12E3","D":"01/02/2024","E":1.5e-3}`},
		{file: "B,J,K\nTRUE,\"[1, {\"\"a\"\":2}]\",[draft]\n", want: `{"B":true,"J":[1,{"a":2}],"K":"[draft]"}`},
		{file: "A;B\n1.234;2\n", want: `{"A":"1.234","B":2}`, note: "--decimal"},
		{file: "A;B\n1.234;2\n", want: `{"A":1234,"B":2}`, req: api.ImportRequest{Decimal: ","}},
		{file: "A;B\n1.234;2\n", want: `{"A":1.234,"B":2}`, req: api.ImportRequest{Decimal: "."}},
		{file: "A;B\n1,234;2,5\n", want: `{"A":1.234,"B":2.5}`},
		{file: "A,B,C\n\"1,2\",\"1,200.5\",1.234\n", want: `{"A":"1,2","B":1200.5,"C":1.234}`, note: "--decimal"},
		{file: "A\n1\n2\nn/a\n", want: `{"A":"1"} {"A":"2"} {"A":"n/a"}`, note: `among its numbers is "n/a"`},
		{file: "A,B\nx,1\nTotal,1\n", want: `{"A":"x","B":1} {"A":"Total","B":1}`, note: "line 3 looks like a row of totals"},
		{file: "A,B\n1,2\n", want: `{"A":"1","B":2}`, req: api.ImportRequest{TextColumns: []string{"A"}}},
		{file: "A,A,,A_2\n1,2,3,4\n", want: `{"A":1,"A_3":2,"Column3":3,"A_2":4}`, note: "repeats the name"},
		{file: "No.,Avg. price\n1,2\n", want: `{"No.":1,"Avg. price":2}`},
		{file: "A,A.B\nx,\n,y\n,\nx,y\n", want: `{"A":"x"} {"A":{"B":"y"}} {"A":"x","A.B":"y"}`},
		{file: "[A],<B>\n5\" disk,\" x \"\n", want: `{"[A]":"5\" disk","<B>":" x "}`},
		{file: "A\tB\n\"Weird\" Al\t1\n", want: `{"A":"\"Weird\" Al","B":1}`},
		{file: "A,B,C\n'=1+1,\"=\"\"007\"\"\",'tis\n", want: `{"A":"=1+1","B":"007","C":"'tis"}`},
		{file: "A,B\n\"'\nx\",\"''\nx\"\n", want: `{"A":"\nx","B":"'\nx"}`},
		{file: "A,B\n''=1,=\"12345678901234567\"\n", want: `{"A":"'=1","B":"12345678901234567"}`},
		{file: "x,y\nA:B\n1:2\n", want: `{"A":1,"B":2}`, req: api.ImportRequest{Delimiter: ":", HeaderLine: 2}},
		{file: "A\n\xCC\xE8\xF0\n", want: `{"A":"Мир"}`, req: api.ImportRequest{Encoding: "cp1251"}},
	} {
		db := newDB(t)
		scenario.req.Name = "t.csv"
		report, err := db.try(scenario.file, scenario.req)
		notes := strings.Join(report.Notes, "\n")
		if got := strings.Join(db.bodies(), " "); err != nil || got != scenario.want || !strings.Contains(notes, scenario.note) || scenario.note == "" && notes != "" {
			t.Errorf("%q: stored %s, noted %q, %v", scenario.file, got, notes, err)
		}
	}
}

func TestLateSurprisesInCSV(t *testing.T) {
	db := newDB(t)
	report := must(db.try("Zip,Name\n"+strings.Repeat("90210,A name of some length\n", 12_000)+"01234,Zo\xEB\n", api.ImportRequest{}))
	bodies, notes := db.bodies(), strings.Join(report.Notes, "\n")
	if last := bodies[len(bodies)-1]; last != `{"Zip":"01234","Name":"Zoë"}` || report.Format != "CSV (Windows-1252)" {
		t.Errorf("%s ends with %s", report.Format, last)
	}
	if !strings.Contains(notes, `from line 12002, kept as text; --text "Zip"`) || !strings.Contains(notes, "--encoding") {
		t.Errorf("noted %q", notes)
	}
}

func TestCSVIDs(t *testing.T) {
	const generated = "out/0000000000000000001-A"
	for _, scenario := range []struct{ file, idField, id, collection, body string }{
		{"\uFEFFId,Name\r\norders/1-A,'-x \r\n", "", "orders/1-A", "Orders", `{"Name":"-x "}`},
		{"Id,N\n55f14312c7447c3da7051b26,1\n", "", "55f14312c7447c3da7051b26", "Out", `{"N":1}`},
		{"'@id,Id\n7,8\n", "", "7", "Out", `{"Id":8}`},
		{"@id,N,@metadata.@collection\nx/1,1,Things\n", "", "x/1", "Things", `{"N":1}`},
		{"Id,N\n1,2\n", "", generated, "Out", `{"Id":1,"N":2}`},
		{"Id,N\na/1,2\na/1,3\n", "", generated, "Out", `{"Id":"a/1","N":2}`},
		{"Id,N\n1,2\n", "Id", "1", "Out", `{"Id":1,"N":2}`},
	} {
		db := newDB(t)
		must(db.try(scenario.file, api.ImportRequest{Name: "out.csv", IDField: scenario.idField}))
		if doc := db.document(scenario.id); doc.Collection != scenario.collection || string(doc.Body) != scenario.body {
			t.Errorf("%q: got %s in %s", scenario.file, doc.Body, doc.Collection)
		}
	}
}

func TestBadCSVOptions(t *testing.T) {
	for want, req := range map[string]api.ImportRequest{
		`--id names the column "x", but the header on line 1 has ["A" "B"]`: {IDField: "x"},
		`--text names the column "x"`:                                       {TextColumns: []string{"x"}},
		"line 9 cannot be the header":                                       {HeaderLine: 9},
		"--delimiter takes":                                                 {Delimiter: "ab"},
		"--decimal takes":                                                   {Decimal: "x"},
		`--encoding: unknown encoding "x"`:                                  {Encoding: "x"},
	} {
		if _, err := newDB(t).try("A,B\n1,2\n", req); !errors.Is(err, api.ErrInvalid) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestCutOffCSVStoresNoPartOfARow(t *testing.T) {
	db, packed := newDB(t), zstded("A,B\n"+strings.Repeat("1,23456\n", 100))
	report, err := db.try(packed[:len(packed)/2], api.ImportRequest{})
	if bodies := slices.Compact(db.bodies()); !errors.Is(err, api.ErrDamaged) || report.Documents == 0 || !slices.Equal(bodies, []string{`{"A":1,"B":23456}`}) {
		t.Errorf("stored %q, %v", bodies, err)
	}
}
