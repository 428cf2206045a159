"""The pages and API of users, the trail and the lab's settings. The page frame rests on their records."""
