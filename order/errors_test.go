package order_test

import (
	"cmp"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/fpop/fpop/internal/testkit/kit"
	"github.com/fpop/fpop/order"
	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
)

func TestDirectiveErrors(t *testing.T) {
	type all = []order.Directive
	relax, stranger := kit.Relax, rule.Named("stranger").Then(reach.At(rule.Const(0)))
	for mentions, directives := range map[string]all{
		"LIFO(relax)|contradicts FIFO(relax)":                {order.FIFO(relax), order.LIFO(relax)},
		"Join(extend, 2)|contradicts Join(extend, 1)":        {order.Join(extend, 1), order.Join(extend, 2)},
		"Sparse(path)|contradicts Dense(path)":               {order.Dense(path), order.Sparse(path)},
		"cycle base before base":                             {order.Before(base, base)},
		"cycle relax before base before extend before relax": {order.Before(base, extend), order.Before(extend, relax), order.Before(relax, base)},

		"FIFO(stranger)|not in the program|add it":  {order.FIFO(stranger)},
		"Before(base, stranger)|not in the program": {order.Before(base, stranger)},
		"Dense(other)|no rule":                      {order.Dense(kit.Unary("other"))},
		"By(relax, Add(d, x))|does not bind x":      {order.By(relax, rule.Add(kit.D, x), cmp.Compare)},
		"does not bind _":                           {order.By(relax, kit.Any, cmp.Compare)},

		"position 3|count them from 0": {order.Join(extend, 3)},
		"position -1":                  {order.Join(extend, -1)},
		"position 1 is repeated":       {order.Join(extend, 1, 1)},
		"no discrete column 2":         {order.Index(path, 2)},
		"no discrete column 1":         {order.Index(kit.Dist, 1)},

		"a rule is nil":            {order.LIFO(nil)},
		"Before(base)|rule is nil": {order.Before(base, nil)},
		"comparator is nil":        {order.By(relax, kit.D, nil)},
		"key or comparator":        {order.By(relax, nil, cmp.Compare[int])},
		"Dense()":                  {order.Dense(nil)},
	} {
		t.Run(mentions, func(t *testing.T) {
			_, err := solve.Compile(rule.Set{base, extend, relax}, directives...)
			problem := kit.WantError(t, err, solve.ErrDirective, strings.Split(mentions, "|")...)
			kit.Equal(t, "file", filepath.Base(problem.File), "errors_test.go")
			kit.Equal(t, "the only problem", err.Error(), problem.Error())
		})
	}
	_, err := solve.Compile(rule.Set{base}, order.Directive{})
	kit.WantError(t, err, solve.ErrDirective, "directive 0")
}

func TestRepeatingADirectiveIsNoContradiction(t *testing.T) {
	directives := []order.Directive{order.FIFO(extend), order.Join(extend, 1), order.Dense(path), order.Index(path, 1), order.Before(base, extend)}
	_, err := solve.Compile(rule.Set{base, extend}, slices.Repeat(directives, 2)...)
	kit.Equal(t, "error", err, nil)
}
