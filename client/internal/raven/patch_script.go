package raven

import (
	"context"
	"encoding/json"
	"errors"
	"maps"
	"net/url"
	"regexp"
	"strings"

	"corvid/api"
	"corvid/internal/patchcode"
	"corvid/internal/patchcode/edit"
	"corvid/internal/script"
	"corvid/internal/wire"
)

// helpers are what Corvid's scripts have and RavenDB's lack, in ES5. Each is sent only to a script that names it.
var helpers = [][2]string{
	{"Map", arrayHelper("Map", `return this.map(function (item, i) { return f.call(item, item, i); });`)},
	{"Where", arrayHelper("Where", `return this.filter(function (item, i) { return f.call(item, item, i); });`)},
	{"RemoveWhere", arrayHelper("RemoveWhere", `for (var i = 0, n = 0; i < this.length; n++) if (f.call(this[i], this[i], n)) this.splice(i, 1); else i++; return this;`)},
	{"Remove", arrayHelper("Remove", `for (var i = this.length - 1; i >= 0; i--) if (this[i] === f) this.splice(i, 1); return this;`)},
	{"LoadDocument", `function LoadDocument(key) { return load(key); }`},
	{"DeleteDocument", `function DeleteDocument(key) { del(key); }`},
	{"PutDocument", `function PutDocument(key, doc, metadata) { if (!metadata) return put(key, doc); var copy = {}, own = {};
Object.keys(doc).forEach(function (k) { copy[k] = doc[k]; });
Object.keys(metadata).forEach(function (k) { own[k === "Raven-Entity-Name" ? "@collection" : k] = metadata[k]; });
copy["@metadata"] = own; return put(key, copy); }`},
	{"__document_id", `var __document_id = id(this);`},
}

func arrayHelper(name, body string) string {
	return `Object.defineProperty(Array.prototype, "` + name + `", { writable: true, configurable: true, value: function (f) { ` + body + ` } });`
}

// failedOn finds the document's id in a failure, of which RavenDB's operations name none.
var failedOn = regexp.MustCompile(`the patch failed on <([^<>]*)>: ?([^\n]*)`)

// scriptOf has the values of commands as arguments, and never in its text.
func scriptOf(code *patchcode.Code, text string) wire.PatchScript {
	values := map[string]json.RawMessage{}
	maps.Copy(values, code.Host.Parameters)
	var declared, alias string
	if update := code.Update; update != nil {
		for _, function := range update.Functions {
			declared += function.Source + "\n"
		}
		text, alias = update.Prelude+"\n"+update.Body.Source, update.Alias
	}
	if code.Commands != nil {
		text, values[edit.ScriptArgument] = edit.Script, code.Commands.Argument()
	}
	for _, helper := range helpers {
		if code.Commands == nil && strings.Contains(declared+text, helper[0]) {
			declared = helper[1] + "\n" + declared
		}
	}
	return wire.PatchScript{Values: values, Script: declared + "try { (function (" + alias + ") {\n" + text + "\n}).call(this, this); }\n" +
		`catch (e) { throw new Error("the patch failed on <" + encodeURIComponent(id(this)) + ">: " + (e && e.message ? e.message : e)); }`}
}

// blame makes the server's refusal of a patch an [*api.PatchError]. id may be empty.
func (d *database) blame(ctx context.Context, code *patchcode.Code, id string, err error) error {
	fault, ok := errors.AsType[*wire.Fault](err)
	if !ok {
		return err
	}
	refusal := api.Errorf(api.ErrInvalid, "%s", fault.Message)
	if parts := failedOn.FindStringSubmatch(fault.Message + "\n" + fault.Detail); parts != nil {
		id, refusal = unescaped(parts[1]), api.Errorf(api.ErrInvalid, "%s", parts[2])
	} else if fault.Type != wire.JavaScript {
		return err
	}
	// The same patch fails here in the same way, with a place in the user's own text.
	if doc, err := d.Get(ctx, id); err == nil {
		if own := d.try(ctx, code, doc); own != nil && code.Failure(id, own) != nil {
			refusal = own
		}
	}
	return code.Failure(id, refusal)
}

func (d *database) try(ctx context.Context, code *patchcode.Code, doc api.Document) error {
	if code.Commands != nil {
		_, err := code.Commands.Apply(doc.EditableJSON())
		return err
	} else if code.Script == nil {
		return nil
	}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	valueOf := func(doc api.Document) script.Value { return script.Value{JSON: doc.JSON(), ID: doc.ID} }
	runner, err := code.NewRunner(ctx, func(id string) (script.Value, bool, error) {
		docs, err := d.GetMany(ctx, []string{id})
		if err != nil || docs[0] == nil {
			return script.Value{}, false, err
		}
		return valueOf(*docs[0]), true, nil
	})
	if err == nil {
		_, err = runner.Run(valueOf(doc))
	}
	return err
}

func unescaped(text string) string {
	plain, err := url.PathUnescape(text)
	if err != nil {
		return text
	}
	return plain
}
