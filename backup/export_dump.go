package backup

import (
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"strings"

	"corvid/api"
	"corvid/engine"
	"corvid/internal/etagset"
	"corvid/internal/files/dump"
	"corvid/internal/jsondoc"
	"corvid/internal/termtext"
	"corvid/query"
)

// dumpExport is an export that carries more than documents.
type dumpExport struct {
	*exporter
	file *dump.Writer
	// indexes is empty unless they are exported.
	indexes []api.IndexDefinition
	// revised is the exported documents that have history.
	revised etagset.Set
	// reserved counts the versions that lose [dump.ReservedKey].
	reserved int
}

func (x *exporter) writeDump(w io.Writer) error {
	d := &dumpExport{exporter: x, file: dump.NewWriter(w, x.Snapshot.CopyAttachment), revised: etagset.Set{}}
	parts, definitions := x.req.Parts, x.isWholeDatabase() || len(x.req.Parts) > 0
	steps := []struct {
		chosen bool
		write  func() error
	}{
		{definitions && parts.Has(api.DumpIndexes), d.readIndexes},
		{true, d.writeDocuments},
		{d.withRevisions(), d.writeRevisions},
		{definitions && parts.Has(api.DumpIndexes), d.writeIndexes},
		{definitions && parts.Has(api.DumpIndexes), d.writeTransformers},
		{definitions && parts.Has(api.DumpIdentities), d.writeIdentities},
	}
	for _, step := range steps {
		if !step.chosen {
			continue
		} else if err := step.write(); err != nil {
			return err
		}
	}
	if d.reserved > 0 {
		x.warn(fmt.Sprintf("left %s out of the metadata of %s: in a dump it marks attachments", dump.ReservedKey, termtext.Plural(d.reserved, "document")))
	}
	return d.file.Close()
}

func (d *dumpExport) withRevisions() bool {
	return d.req.Parts.Has(api.DumpRevisions) || d.req.Parts.Has(api.DumpHistory)
}

func (d *dumpExport) writeVersion(doc api.Document, flags ...string) error {
	if !d.req.Parts.Has(api.DumpAttachments) {
		doc.Attachments = nil
	}
	if jsondoc.Get(doc.Metadata, dump.ReservedKey) != nil {
		d.reserved++
	}
	return d.file.Document(doc, flags...)
}

func (d *dumpExport) writeDocuments() error {
	var outputs []string
	for _, index := range d.indexes {
		// A faulty index writes nothing, so what its collection holds is someone's own.
		if index.OutputCollection != "" && d.statsOf(index).State != api.IndexFaulty {
			outputs = append(outputs, index.OutputCollection, index.References())
		}
	}
	d.file.Begin(dump.Documents)
	return d.eachDocument(func(doc api.Document) error {
		var flags []string
		if slices.ContainsFunc(outputs, func(name string) bool { return strings.EqualFold(name, doc.Collection) }) {
			flags = append(flags, dump.IndexOutput)
		}
		if revised, err := d.Snapshot.HasHistory(doc.ID, d.req.Parts.Has(api.DumpHistory)); err != nil {
			return err
		} else if revised && d.withRevisions() {
			flags = append(flags, dump.HasRevisions)
			d.revised.Add(doc.Etag)
		}
		if !d.req.Parts.Has(api.DumpDocuments) {
			return d.ctx.Err()
		} else if d.req.Parts.Has(api.DumpAttachments) {
			d.report.Attachments += len(doc.Attachments)
		}
		return d.count(d.writeVersion(doc, flags...))
	})
}

func (d *dumpExport) writeRevisions() error {
	d.file.Begin(dump.Revisions)
	wanted := func(current api.Etag) bool { return d.isWholeDatabase() || d.revised.Has(current) }
	return d.Snapshot.EachRevision(d.ctx, d.req.Parts.Has(api.DumpHistory), wanted, func(revision api.Document) error {
		d.report.Revisions++
		if revision.Deleted {
			return d.writeVersion(revision, dump.HasRevisions, dump.DeleteRevision)
		}
		return d.writeVersion(revision, dump.HasRevisions, dump.Revision)
	})
}

func exportedDefinitions[Definition any](x *exporter, kind engine.DefinitionKind) (list []Definition, err error) {
	err = x.Snapshot.EachDefinition(x.ctx, kind, func(stored engine.Definition) error {
		var definition Definition
		if err := json.Unmarshal(stored.JSON, &definition); err != nil {
			return api.Errorf(api.ErrDamaged, "the definition of %q cannot be read: %w", stored.Name, err)
		}
		list = append(list, definition)
		return nil
	})
	return list, err
}

func (d *dumpExport) readIndexes() (err error) {
	d.indexes, err = exportedDefinitions[api.IndexDefinition](d.exporter, engine.IndexDefinitions)
	return err
}

func (d *dumpExport) statsOf(index api.IndexDefinition) api.IndexStats {
	if i := slices.IndexFunc(d.Indexes, func(stats api.IndexStats) bool { return stats.Name == index.Name }); i >= 0 {
		return d.Indexes[i]
	}
	return api.IndexStats{}
}

func (d *dumpExport) writeIndexes() error {
	d.file.Begin(dump.Indexes)
	for _, index := range d.indexes {
		if err := d.writeIndex(index); err != nil {
			return err
		}
		d.report.Indexes++
	}
	return nil
}

func (d *dumpExport) writeIndex(index api.IndexDefinition) error {
	stats := d.statsOf(index)
	if !api.IsAutoIndex(index.Name) {
		return d.file.Index(index)
	}
	for _, collection := range stats.Collections {
		if index.Reduce == "" && slices.Equal(index.Maps, query.AutoIndex(query.Wish{Collection: collection, Paths: stats.Fields}).Maps) {
			return d.file.AutoIndex(index, collection, stats.Fields)
		}
	}
	// RavenDB keeps the prefix for indexes without source text.
	d.warn(fmt.Sprintf("index %s is written with its source text, as Legacy/%[1]s", index.Name))
	index.Name = "Legacy/" + index.Name
	return d.file.Index(index)
}

func (d *dumpExport) writeTransformers() error {
	transformers, err := exportedDefinitions[api.Transformer](d.exporter, engine.TransformerDefinitions)
	if len(transformers) > 0 { // servers after 4.0 warn of the section
		d.file.Begin(dump.Transformers)
	}
	for ; err == nil && d.report.Transformers < len(transformers); d.report.Transformers++ {
		err = d.file.Transformer(transformers[d.report.Transformers])
	}
	return err
}

func (d *dumpExport) writeIdentities() error {
	d.file.Begin(dump.Identities)
	return d.Snapshot.EachIdentity(d.ctx, func(key string, last uint64) error {
		d.report.Identities++
		return d.file.Identity(key, last)
	})
}
