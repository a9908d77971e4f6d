# SPDX-License-Identifier: GPL-2.0-only

# clone_tree TREE FOLDER: what "git clone" would give if all of the working tree were committed.
clone_tree()
{
	local git=(git --git-dir="$2.git" -c user.name=test -c user.email=test -c commit.gpgsign=false)

	git init -q --bare "$2.git"
	"${git[@]}" --work-tree="$1" -C "$1" add -A
	"${git[@]}" --work-tree="$1" commit -qm test
	git clone -q "file://$2.git" "$2"
	rm -rf "$2.git"
}
