package ids

import "slices"

// fork returns one of n arenas that stand in for a until they are joined. Each reads all of its
// blocks and may release them, but has its own free blocks and its own numbers for new pages.
func (a *arena[W]) fork(i, n int) arena[W] {
	share := func(list []uint32) []uint32 { return slices.Clip(list[i*len(list)/n : (i+1)*len(list)/n]) }
	f := arena[W]{pages: slices.Concat(a.pages, make([][]W, i)), spare: share(a.spare), holding: a.holding, skip: n - 1}
	for _, free := range a.free {
		f.free = append(f.free, share(free))
	}
	if i == 0 {
		f.next, f.room, f.regular = a.next, a.room, a.regular
	}
	return f
}

// join takes over what all of a's forks have done.
func (a *arena[W]) join(forks []*arena[W]) {
	before := slices.Clone(a.pages)
	a.free, a.spare, a.room = nil, nil, 0
	for _, f := range forks {
		for number, page := range f.pages {
			switch {
			case number >= len(before) && page == nil:
			case number >= len(a.pages):
				a.pages = append(append(a.pages, make([][]W, number-len(a.pages))...), page)
			case number >= len(before) || len(page) != len(before[number]) || page != nil && &page[0] != &before[number][0]:
				a.pages[number] = page
			}
		}
		for class, free := range f.free {
			if class == len(a.free) {
				a.free = append(a.free, nil)
			}
			a.free[class] = append(a.free[class], free...)
		}
		if a.held = append(a.held, f.held...); f.room >= a.room {
			a.next, a.room, a.regular = f.next, f.room, f.regular
		}
	}
	for number, page := range a.pages {
		if page == nil {
			a.spare = append(a.spare, uint32(number))
		}
	}
}
