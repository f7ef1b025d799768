package keymap

import (
	"fmt"
	"slices"
)

// Clashes describes each key that has two meanings in scopes that are active together.
func (m *Map) Clashes() []string {
	var found []string
	for _, section := range table {
		own := m.In(section.scope)
		others := m.In(section.alongside...)
		for i, action := range own {
			for _, other := range slices.Concat(own[:i], others) {
				for _, key := range action.Keys {
					if slices.Contains(other.Keys, key) && !slices.Contains(section.shadows, other.ID) {
						found = append(found, fmt.Sprintf("%s is both %s and %s", key, other.ID, action.ID))
					}
				}
			}
		}
	}
	return found
}
