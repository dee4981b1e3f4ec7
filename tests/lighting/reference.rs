//! Against path-traced pictures.

use crate::support::assert_matches_reference;

#[test]
#[ignore = "needs ../shared"]
fn shadows_match_the_path_tracer() {
    assert_matches_reference("shadows");
}
