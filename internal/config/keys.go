package config

import (
	"errors"
	"strings"

	"github.com/BurntSushi/toml"

	"corvid/keymap"
)

const keysTable = "keys"

// KeyMap returns the studio's keys as the settings rebind them. Only the studio asks, so a fault
// here stops no other command.
func (s Settings) KeyMap() (*keymap.Map, error) {
	var rebindings []keymap.Rebinding
	var places []toml.Key
	for _, place := range s.keyOrder {
		// documents.edit is a key within a table, and "documents.edit" is one name.
		var value any = s.Keys
		for _, part := range place[1:] {
			table, _ := value.(map[string]any)
			value = table[part]
		}
		if _, isTable := value.(map[string]any); isTable {
			continue
		}
		id := strings.Join(place[1:], ".")
		keys, valid := texts(value)
		if !valid {
			return nil, s.file.faultAt(place, id+` takes a key in quotes, or a list of them: "x" or ["x", "ctrl+x"]`)
		}
		rebindings, places = append(rebindings, keymap.Rebinding{ID: keymap.ID(id), Keys: keys}), append(places, place)
	}
	keys, err := keymap.Rebound(rebindings)
	if fault, placed := errors.AsType[*keymap.RebindError](err); placed {
		return nil, s.file.faultAt(places[fault.Index], fault.Reason)
	}
	return keys, err
}

// texts takes one string, or a list of them.
func texts(value any) (all []string, valid bool) {
	list, isList := value.([]any)
	if !isList {
		list = []any{value}
	}
	for _, element := range list {
		text, isText := element.(string)
		if !isText {
			return nil, false
		}
		all = append(all, text)
	}
	return all, true
}
