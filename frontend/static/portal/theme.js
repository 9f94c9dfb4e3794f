// Runs before the first paint. The admin keeps its choice under the same name.
document.documentElement.dataset.theme = localStorage.getItem("theme") ?? "auto";
