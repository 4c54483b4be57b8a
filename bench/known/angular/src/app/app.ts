import { Component, OnInit, inject } from '@angular/core';
import { RouterLink, RouterLinkActive, RouterOutlet } from '@angular/router';
import { RoomService } from './rooms/room.service';

@Component({
  selector: 'app-root',
  imports: [RouterLink, RouterLinkActive, RouterOutlet],
  template: `
    <h1><img src="door.svg" alt="" width="28" /> Room Desk</h1>
    <nav>
      <a routerLink="/">Rooms</a>
      <a routerLink="/schedule" routerLinkActive="active">Schedule</a>
      <button (click)="roomService.load('data/annex.json')">Show the annex</button>
    </nav>
    @if (roomService.error(); as error) {
      <p class="problem" role="alert">{{ error }}</p>
    }
    <router-outlet />
  `,
})
export class App implements OnInit {
  protected readonly roomService = inject(RoomService);

  ngOnInit(): void {
    this.roomService.load('data/rooms.json');
  }
}
