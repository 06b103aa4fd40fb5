//! The page. It is compiled in: no request ever names a file on disk.

use crate::http::Response;

macro_rules! scripts {
    ($($name:literal),*) => {
        [$((concat!("/", $name, ".js"), include_str!(concat!("../../page/", $name, ".js")))),*]
    };
}

const SCRIPTS: &[(&str, &str)] = &scripts![
    "api", "canvas", "data", "desk", "dom", "errand", "film", "looks", "main", "marks", "notices", "pager",
    "pane", "panel", "query", "source", "status", "steering", "store", "strip", "toolbar", "verdict",
    "views"
];

pub(crate) fn get(path: &str) -> Option<Response> {
    Some(match path {
        "/" => Response::ok("text/html", include_str!("../../page/index.html")),
        "/style.css" => Response::ok("text/css", include_str!("../../page/style.css")),
        _ => Response::ok("text/javascript", SCRIPTS.iter().find(|(own, _)| *own == path)?.1),
    })
}
