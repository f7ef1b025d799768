package state

import (
	"encoding/json"
	"fmt"

	"corvid/internal/jsondoc"
)

// Pack makes an item of an unsaved edit that is more than one text. Documents within it stay byte for byte.
func Pack[Edit any](edit Edit) (Item, error) {
	text, err := jsondoc.Marshal(edit)
	return Item{Text: string(text)}, err
}

// Unpack undoes [Pack].
func Unpack[Edit any](item Item) (edit Edit, err error) {
	if err = json.Unmarshal([]byte(item.Text), &edit); err != nil {
		err = fmt.Errorf("an unsaved edit in the state file is damaged, and is left as it is: %w", err)
	}
	return edit, err
}
