package keymap

import "slices"

// clash is a key with two meanings in scopes that are active together.
type clash struct {
	key           string
	first, second ID
}

func (m *Map) clashes() (found []clash) {
	builtIn := Default()
	for _, section := range table {
		own, others := m.In(section.scope), m.In(section.alongside...)
		if section.scope != Global && !slices.Contains(section.alongside, Global) {
			others = append(others, m.Action(Interrupt)) // it comes before every dialog
		}
		for i, action := range own {
			for _, other := range slices.Concat(own[:i], others) {
				// Only the action that shadows another in the table may do so under other keys.
				intended := slices.Contains(section.shadows, other.ID) && len(sharedKeys(builtIn.Action(action.ID), builtIn.Action(other.ID))) > 0
				if shared := sharedKeys(action, other); len(shared) > 0 && !intended {
					found = append(found, clash{shared[0], other.ID, action.ID})
				}
			}
		}
	}
	return found
}

func sharedKeys(a, b Action) []string {
	return slices.DeleteFunc(slices.Clone(a.Keys), func(key string) bool { return !slices.Contains(b.Keys, key) })
}
