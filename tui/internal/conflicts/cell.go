package conflicts

import (
	"bytes"
	"strings"

	"corvid/internal/jsondoc"
	"corvid/internal/termtext"
)

func safe(text string) string { return termtext.Safe(text) }

func isAttachment(r row) bool {
	_, is := r.Attachment([]byte("{}"))
	return is
}

// label is plain text.
func (r row) label() string {
	switch {
	case r.isDocument():
		return "the document"
	case isAttachment(r):
		for _, value := range r.values {
			if file, is := r.Attachment(value); is {
				return "file " + file.Name
			}
		}
	}
	return r.Name()
}

// text is a value as plain text. Strings lose their quotes unless that makes them look like something else.
func (r row) text(value []byte) []byte {
	const hashLetters = 6
	if file, is := r.Attachment(value); is {
		return []byte(termtext.Bytes(file.Size) + " #" + file.Hash[:min(len(file.Hash), hashLetters)] + " " + file.ContentType)
	}
	if jsondoc.KindOf(value) != jsondoc.String {
		return value
	}
	for _, other := range r.values {
		if other != nil && jsondoc.KindOf(other) != jsondoc.String {
			return value
		}
	}
	if text := jsondoc.TextBytes(value); len(text) > 0 && len(bytes.TrimSpace(text)) == len(text) {
		return text
	}
	return value
}

// sharedStart counts the bytes that a cell of some width skips, to show where long values begin to differ.
func (r row) sharedStart(width int) int {
	var first []byte
	shared, differ := 0, false
	for _, value := range r.values {
		text := r.text(value)
		if value == nil {
			continue
		} else if first == nil {
			first, shared = text, len(text)
		}
		differ = differ || !bytes.Equal(first, text)
		same := 0
		for same < min(shared, len(text)) && first[same] == text[same] {
			same++
		}
		shared = same
	}
	if !differ || termtext.Width(clip(first[:shared], width)) < width-2 {
		return 0
	}
	return termtext.GlyphStart(string(first[:shared]), max(shared-width/3, 0))
}

func clip(text []byte, width int) string {
	return termtext.SafeTruncate(string(text[:min(len(text), (width+1)*termtext.MaxGlyphSize)]), width)
}

// cell is a value as one safe line, without the start that its row shares.
func (r row) cell(value []byte, skip, width int) string {
	if value == nil {
		return "—"
	}
	text := r.text(value)
	if skip == 0 || skip >= len(text) || !strings.HasSuffix(clip(text, width), termtext.Ellipsis) {
		return clip(text, width)
	}
	return termtext.Ellipsis + clip(text[skip:], width-1)
}
