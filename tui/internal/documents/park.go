package documents

// Park returns what opens the unsaved edit in a later pane on the same database, or nil if there is none.
func (p *Pane) Park() func(*Pane) {
	e, editing := p.screen.(*editing)
	if !editing || !e.unsaved() {
		return nil
	}
	stored, fresh, unanswered, text, cursor := e.stored, e.fresh, e.unanswered, e.editor.Text(), e.editor.Offset()
	return func(later *Pane) {
		saved := ""
		if stored != nil {
			saved = editableText(*stored)
		}
		again := later.startEditing(stored, saved)
		again.fresh, again.unanswered = fresh, unanswered
		later.env.Do(again.editor.Replace(0, again.editor.Len(), text))
		again.editor.MoveTo(cursor)
		again.compare()
		again.reload()
	}
}
