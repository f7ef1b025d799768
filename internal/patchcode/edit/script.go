package edit

import (
	_ "embed"
	"strconv"

	"corvid/internal/jsondoc"
)

// Script applies the commands in args[ScriptArgument] to `this`, as [Patch.Apply] does. It is ES5, for RavenDB.
//
//go:embed commands.js
var Script string

// ScriptArgument names the argument of [Script].
const ScriptArgument = "corvidCommands"

// Argument is the JSON that [Script] reads: the commands, each spelt one way.
func (p *Patch) Argument() []byte {
	var list [][]byte
	for _, s := range p.steps {
		list = append(list, plain(s.json))
	}
	return jsondoc.ArrayOf(list)
}

// plain takes a command or an operation that has been parsed before.
func plain(object []byte) []byte {
	if jsondoc.Get(object, "op") != nil {
		return object
	}
	var c command
	var nested [][]byte
	var spelt jsondoc.ObjectBuilder
	for member := range jsondoc.Members(object) {
		if _ = c.read(member); len(c.nested) > len(nested) {
			for element := range jsondoc.Elements(member.Value) {
				nested = append(nested, plain(element))
			}
		}
	}
	spelt.AddText("type", c.kind)
	spelt.AddText("name", c.name)
	spelt.Add("all", strconv.AppendBool(nil, c.allPositions))
	spelt.Add("nested", jsondoc.ArrayOf(nested))
	if c.value != nil {
		spelt.Add("value", c.value)
	}
	if c.position != nil {
		spelt.Add("position", strconv.AppendInt(nil, int64(*c.position), 10))
	}
	if string(c.prevVal) == undefined {
		spelt.Add("absent", []byte("true"))
	} else if c.prevVal != nil {
		spelt.Add("previous", c.prevVal)
	}
	return spelt.Bytes()
}
