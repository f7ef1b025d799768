package merge

import (
	"encoding/json"
	"slices"
	"strings"

	"corvid/api"
	"corvid/internal/jsondoc"
)

const (
	metadataKey    = "@metadata"
	attachmentsKey = "@attachments"
)

// tree is a document as one object, with its attachments by name inside its metadata.
func tree(doc api.Document) []byte {
	text := doc.EditableJSON()
	text = append(text[:len(text)-len("}}")], `,"`+attachmentsKey+`":{`...)
	for i, attachment := range doc.Attachments {
		if i > 0 {
			text = append(text, ',')
		}
		described, _ := json.Marshal(attachment) // never fails
		text = append(append(jsondoc.AppendString(text, strings.ToLower(attachment.Name)), ':'), described...)
	}
	return append(text, "}}}"...)
}

func isAttachment(path []string) bool {
	return len(path) == 3 && path[0] == metadataKey && path[1] == attachmentsKey
}

// Attachment reads a value of a field that is an attachment.
func (f Field) Attachment(value []byte) (attachment api.Attachment, ok bool) {
	return attachment, isAttachment(f.Path) && json.Unmarshal(value, &attachment) == nil
}

// Result builds the document from a compact JSON value for each field, where nil leaves the field
// out. The resolution has its JSON and Attachments set.
func (p Plan) Result(values [][]byte) (result api.Resolution) {
	whole := p.root.build(values)
	if whole == nil {
		return api.Resolution{Delete: true}
	}
	attachments := []api.Attachment{}
	var document, metadata jsondoc.ObjectBuilder
	for member := range jsondoc.Members(whole) {
		if !member.Is(metadataKey) {
			document.AddMember(member)
		}
	}
	for member := range jsondoc.Members(jsondoc.Get(whole, metadataKey)) {
		if !member.Is(attachmentsKey) {
			metadata.AddMember(member)
			continue
		}
		for each := range jsondoc.Members(member.Value) {
			var attachment api.Attachment
			// A value that is no attachment names no content, which the database refuses.
			_ = json.Unmarshal(each.Value, &attachment)
			attachments = append(attachments, attachment)
		}
	}
	slices.SortFunc(attachments, func(a, b api.Attachment) int {
		return strings.Compare(strings.ToLower(a.Name), strings.ToLower(b.Name))
	})
	document.AddMember(jsondoc.Member{RawKey: []byte(`"` + metadataKey + `"`), Value: metadata.Bytes()})
	return api.Resolution{JSON: document.Bytes(), Attachments: &attachments}
}

func (p part) build(values [][]byte) []byte {
	switch p.kind {
	case agreedPart:
		return p.agreed
	case fieldPart:
		return values[p.field]
	default:
		var object jsondoc.ObjectBuilder
		for _, member := range p.members {
			if value := member.build(values); value != nil {
				object.AddMember(jsondoc.Member{RawKey: member.rawKey, Value: value})
			}
		}
		return object.Bytes()
	}
}

// Identical says whether two documents differ in nothing but the order of their members.
func Identical(a, b api.Document) bool {
	if a.Deleted || b.Deleted {
		return a.Deleted == b.Deleted
	}
	return len(Of(api.Conflict{Versions: []api.ConflictVersion{{Document: a}, {Document: b}}}).Fields) == 0
}
