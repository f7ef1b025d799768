package client

import (
	"slices"
	"time"

	"corvid/api"
	"corvid/client/internal/entity"
	"corvid/internal/draft"
	"corvid/internal/jsondoc"
)

const metadataMember = "@metadata"

// Metadata is that of an entity in a session. It follows the entity through saves and refreshes.
type Metadata struct{ of *tracked }

// Metadata fails for an entity that the session does not hold.
func (s *Session) Metadata(entity any) (Metadata, error) {
	t, err := s.holding(entity)
	return Metadata{t}, err
}

// ID is empty until the save, if the database is to give it.
func (m Metadata) ID() string {
	if incomplete(m.of.id) {
		return ""
	}
	return m.of.id
}

// Collection is where the document is, or is going to be.
func (m Metadata) Collection() string { return m.of.stored.Collection }

// ChangeVector names the version that was last loaded or saved. It is empty before that.
func (m Metadata) ChangeVector() api.ChangeVector { return m.of.stored.ChangeVector }

// LastModified is the time of that version.
func (m Metadata) LastModified() time.Time { return m.of.stored.LastModified }

// Attachments lists those of that version.
func (m Metadata) Attachments() []api.Attachment { return slices.Clone(m.of.stored.Attachments) }

// Get reads one of the application's own members, or fails with [api.ErrNotFound].
func (m Metadata) Get(name string, into any) error {
	value := jsondoc.Get(m.of.metadata, name)
	if value == nil {
		return api.Errorf(api.ErrNotFound, "the metadata of %q has no %q", m.of.id, name)
	} else if err := entity.Unmarshal(value, into); err != nil {
		return api.Errorf(api.ErrInvalid, "%q in the metadata of %q: %w", name, m.of.id, err)
	}
	return nil
}

// Set changes a member with the next save. The database's own, such as @id, are refused.
func (m Metadata) Set(name string, value any) error {
	text, err := jsondoc.Marshal(value)
	if err != nil {
		return api.Errorf(api.ErrInvalid, "%q for the metadata of %q: %w", name, m.of.id, err)
	}
	if kept, err := draft.Of(withMember(nil, metadataMember, withMember(nil, name, text))); err != nil || kept.Metadata == nil {
		return api.Errorf(api.ErrInvalid, "%s in the metadata is the database's own", name)
	}
	m.of.metadata = withMember(m.of.metadata, name, text)
	return nil
}

// Remove drops a member with the next save.
func (m Metadata) Remove(name string) { m.of.metadata = withMember(m.of.metadata, name, nil) }

// withMember replaces a member in its place, adds it, or with a nil value removes it.
func withMember(object []byte, name string, value []byte) []byte {
	var out jsondoc.ObjectBuilder
	for member := range jsondoc.Members(object) {
		if member.Is(name) {
			member.Value, value = value, nil
		}
		if member.Value != nil {
			out.AddMember(member)
		}
	}
	if value != nil {
		out.Add(name, value)
	}
	return out.Bytes()
}
