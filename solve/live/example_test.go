package live_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"

	"github.com/fpop/fpop/lattice"
	"github.com/fpop/fpop/rel"
	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
	"github.com/fpop/fpop/solve/live"
)

var (
	module  = lattice.Discrete[string]()
	imports = rel.New2("imports", module, module)
	needs   = rel.New2("needs", module, module)

	a, b, c = rule.NewVar[string]("a"), rule.NewVar[string]("b"), rule.NewVar[string]("c")

	dependencies = solve.MustCompile(rule.Set{
		rule.When(imports.At(a, b)).Then(needs.At(a, b)),
		rule.When(imports.At(a, b), needs.At(b, c)).Then(needs.At(a, c)),
	})
)

func routes(db *live.DB) http.Handler {
	mux := http.NewServeMux()
	mux.HandleFunc("GET /needs/{a}/{b}", func(w http.ResponseWriter, r *http.Request) {
		var holds bool
		err := db.View(func(s *solve.Solver) error {
			holds = needs.Has(s, r.PathValue("a"), r.PathValue("b"))
			return nil
		})
		reply(w, holds, err)
	})
	mux.HandleFunc("PUT /imports/{a}/{b}", func(w http.ResponseWriter, r *http.Request) {
		from, to := r.PathValue("a"), r.PathValue("b")
		err := db.Update(r.Context(), func(s *solve.Solver) error {
			imports.Insert(s, from, to)
			if err := s.Solve(r.Context()); err != nil {
				return err
			}
			if needs.Has(s, from, from) {
				return errors.New("that would make a cycle")
			}
			return nil
		})
		reply(w, "stored", err)
	})
	return mux
}

func reply(w http.ResponseWriter, answer any, err error) {
	if err != nil {
		http.Error(w, err.Error(), http.StatusConflict)
		return
	}
	_, _ = fmt.Fprintln(w, answer)
}

func serve(ctx context.Context, path string, requests ...[2]string) error {
	db, err := live.Open(ctx, path, dependencies, solve.MaxUpdates(1_000_000))
	if err != nil {
		return err
	}
	for _, request := range requests {
		response := httptest.NewRecorder()
		routes(db).ServeHTTP(response, httptest.NewRequest(request[0], request[1], nil))
		fmt.Print(response.Body)
	}
	return db.Close()
}

// A service keeps a graph of imports free of cycles, and has it again after a restart.
func Example() {
	folder, err := os.MkdirTemp("", "live")
	if err != nil {
		log.Fatal(err)
	}
	ctx, path := context.Background(), filepath.Join(folder, "imports.db")
	err = errors.Join(
		serve(ctx, path, [2]string{"PUT", "/imports/app/web"}, [2]string{"PUT", "/imports/web/log"}, [2]string{"PUT", "/imports/log/app"}),
		serve(ctx, path, [2]string{"GET", "/needs/app/log"}, [2]string{"GET", "/needs/log/app"}),
		os.RemoveAll(folder),
	)
	if err != nil {
		log.Fatal(err)
	}
	// Output:
	// stored
	// stored
	// that would make a cycle
	// true
	// false
}

func ExampleDB_Watch() {
	ctx := context.Background()
	db, err := live.New(ctx, dependencies)
	if err != nil {
		log.Fatal(err)
	}
	watching := make(chan struct{}, 3)
	go func() {
		<-watching
		for _, edit := range []func(*solve.Solver, string, string){imports.Insert, imports.Retract} {
			_ = db.Update(ctx, func(s *solve.Solver) error {
				edit(s, "app", "web")
				return nil
			})
		}
		_ = db.Close()
	}()
	err = db.Watch(ctx, func(s *solve.Solver) error {
		for from, to := range needs.Added(s) {
			fmt.Println(from, "now needs", to)
		}
		for from, to := range needs.Removed(s) {
			fmt.Println(from, "no longer needs", to)
		}
		watching <- struct{}{}
		return nil
	})
	fmt.Println(err)
	// Output:
	// app now needs web
	// app no longer needs web
	// the DB is closed
}
