package main

import (
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
)

func main() {
	mux := http.NewServeMux()
	mux.HandleFunc("POST /items/{id}", func(w http.ResponseWriter, r *http.Request) {
		http.SetCookie(w, &http.Cookie{Name: "seen", Value: r.PathValue("id")})
		io.WriteString(w, r.FormValue("a")+r.FormValue("b"))
	})
	for _, method := range []string{"POST", "GET"} {
		r, w := httptest.NewRequest(method, "/items/3?a=1", strings.NewReader("b=2")), httptest.NewRecorder()
		r.Header.Set("content-type", "application/x-www-form-urlencoded")
		mux.ServeHTTP(w, r)
		fmt.Println(w.Code, w.Result().Header, w.Body)
	}
	fmt.Println(http.DefaultTransport.(*http.Transport).Clone().MaxIdleConns)
}
