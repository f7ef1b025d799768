package transfer

import (
	"strconv"
	"strings"

	"corvid/api"
	"corvid/tui/internal/dialog"
)

// option is a part of an import's request, as text.
type option struct {
	dialog.FormField
	set func(r *api.ImportRequest, text string) error
}

func textOption(label, placeholder, help string, current *api.ImportRequest, field func(*api.ImportRequest) *string) option {
	return option{
		dialog.FormField{Label: label, Text: *field(current), Placeholder: placeholder, Help: help},
		func(r *api.ImportRequest, text string) error { *field(r) = text; return nil },
	}
}

// tabName stands for the delimiter that cannot be typed in a form.
const tabName = "tab"

// optionsOf lists the options that suit any file, and with table those of CSV too.
func optionsOf(r api.ImportRequest, table bool) []option {
	const detected = "detected"
	options := []option{
		textOption("Collection", "from the file's name", "It takes the documents that name no collection themselves.", &r,
			func(r *api.ImportRequest) *string { return &r.Collection }),
		textOption("Id field", detected, "The field or column that holds each document's id. Without one, ids are generated.", &r,
			func(r *api.ImportRequest) *string { return &r.IDField }),
		textOption("Encoding", detected, "Such as utf-8, utf-16 or windows-1252.", &r,
			func(r *api.ImportRequest) *string { return &r.Encoding }),
	}
	if !table {
		return options
	}
	return append(options,
		option{
			dialog.FormField{Label: "Delimiter", Text: strings.ReplaceAll(r.Delimiter, "\t", tabName), Placeholder: detected,
				Help: "The character between columns, such as , or ; or the word " + tabName + "."},
			func(r *api.ImportRequest, text string) error {
				r.Delimiter = strings.ReplaceAll(text, tabName, "\t")
				return nil
			},
		},
		textOption("Decimal mark", detected, "A point for 1,234.5 or a comma for 1.234,5.", &r,
			func(r *api.ImportRequest) *string { return &r.Decimal }),
		option{
			dialog.FormField{Label: "Header line", Text: dialog.CountText(r.HeaderLine), Placeholder: detected,
				Help: "The number of the line that names the columns."},
			func(r *api.ImportRequest, text string) (err error) {
				r.HeaderLine, err = dialog.ParseCount(text)
				return err
			},
		},
		option{
			dialog.FormField{Label: "Text columns", Text: strings.Join(r.TextColumns, ", "), Placeholder: "none",
				Help: "Columns that stay text though they look like numbers, with commas between."},
			func(r *api.ImportRequest, text string) error {
				r.TextColumns = nil
				for name := range strings.SplitSeq(text, ",") {
					if name = strings.TrimSpace(name); name != "" {
						r.TextColumns = append(r.TextColumns, name)
					}
				}
				return nil
			},
		})
}

func describeOptions(r api.ImportRequest) string {
	var chosen []string
	for _, o := range optionsOf(r, true) {
		if o.Text != "" {
			chosen = append(chosen, strings.ToLower(o.Label)+" "+strconv.Quote(o.Text))
		}
	}
	return strings.Join(chosen, " · ")
}

func (p *preview) askForOptions() {
	// A file that could not be read may be a table too.
	format := p.found.Format
	options := optionsOf(p.request, format == "" || strings.Contains(format, "CSV") || strings.Contains(format, "TSV"))
	form := dialog.Form{
		Title: "How to read " + p.request.Name, Verb: "preview", Cancel: func() { p.env.OpenDialog(p) },
		Accept: func(texts []string, reject dialog.Reject) {
			changed := p.job
			for i, o := range options {
				if err := o.set(&changed.request, strings.TrimSpace(texts[i])); err != nil {
					reject(i, err)
					return
				}
			}
			showPreview(changed, p.back)
		},
	}
	for _, o := range options {
		form.Fields = append(form.Fields, o.FormField)
	}
	dialog.Fill(p.env, form)
}
