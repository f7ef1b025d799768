package script

import (
	"strings"

	"github.com/dop251/goja"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"

	"corvid/api"
)

// maxAttachmentText is the largest attachment that a map can read.
const maxAttachmentText = 16 << 20

// textEncodings has the names that RavenDB takes for Unicode, in lower case and without hyphens.
var textEncodings = map[string]encoding.Encoding{
	"utf8": unicode.UTF8BOM, "default": unicode.UTF8BOM, "ascii": unicode.UTF8BOM,
	"unicode":          unicode.UTF16(unicode.LittleEndian, unicode.UseBOM),
	"bigendianunicode": unicode.UTF16(unicode.BigEndian, unicode.UseBOM),
}

func (s *sandbox) installAttachments() {
	all := func(call goja.FunctionCall) goja.Value {
		var list []any
		for _, attachment := range s.attachmentsOf(call.Argument(0)) {
			list = append(list, s.attachmentObject(attachment))
		}
		return s.vm.NewArray(list...)
	}
	s.define("attachmentsFor", all)
	s.define("loadAttachments", all)
	s.define("loadAttachment", func(call goja.FunctionCall) goja.Value {
		for _, attachment := range s.attachmentsOf(call.Argument(0)) {
			if strings.EqualFold(attachment.Name, call.Argument(1).String()) {
				return s.attachmentObject(attachment)
			}
		}
		return goja.Null()
	})
}

// attachmentsOf asks the store, so that a script cannot make up an attachment by changing metadata.
func (s *sandbox) attachmentsOf(document goja.Value) []api.Attachment {
	view := objectViewOf(document)
	if view == nil || view.describe == nil || view.call != s.calls {
		return nil
	}
	stored, err := view.describe()
	if err != nil {
		s.abort(err)
	}
	return stored.Attachments
}

func (s *sandbox) attachmentObject(attachment api.Attachment) goja.Value {
	object := s.vm.NewObject()
	rethrow(object.Set("Name", attachment.Name))
	rethrow(object.Set("Hash", attachment.Hash))
	rethrow(object.Set("ContentType", attachment.ContentType))
	rethrow(object.Set("Size", attachment.Size))
	read := s.vm.ToValue(func(call goja.FunctionCall) goja.Value {
		name := "utf8"
		if !isNullish(call.Argument(0)) {
			name = call.Argument(0).String()
		}
		return s.vm.ToValue(s.attachmentText(attachment, name))
	})
	rethrow(object.DefineDataProperty("getContentAsString", read, goja.FLAG_FALSE, goja.FLAG_FALSE, goja.FLAG_FALSE))
	return object
}

func (s *sandbox) attachmentText(attachment api.Attachment, encodingName string) string {
	decoding := textEncodings[strings.ToLower(strings.ReplaceAll(encodingName, "-", ""))]
	switch {
	case s.host.Attachment == nil:
		s.throw("attachments cannot be read here")
	case decoding == nil:
		s.throw("the encoding is utf8, ascii, unicode or bigEndianUnicode, not %q", encodingName)
	case attachment.Size > maxAttachmentText:
		s.throw("%v", &api.LimitError{What: "attachment " + attachment.Name, Limit: "16 MiB for a map"})
	}
	content, err := s.host.Attachment(attachment)
	if err == nil {
		content, err = decoding.NewDecoder().Bytes(content)
	}
	if err != nil {
		s.abort(err)
	}
	return string(content)
}
