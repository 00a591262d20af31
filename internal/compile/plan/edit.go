package plan

// editsDerived reports whether the plan is for an edit, and the relation one that rules derive. An
// intersection is then not worth a new index: the edit is small, and the index as large as the
// relation, which may be far larger than the input.
func (b *builder) editsDerived(relation int) bool {
	return (b.plan.Start == Keys || b.plan.Start == Heads) && b.Program.Relations[relation].Derived
}
